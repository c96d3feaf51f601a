import { hasMagic, type Input } from "./input.js";
import { InputError } from "./input-error.js";

/** A format, the bytes that it is known by, their offset, and the command that unpacks FILE. */
const CONTAINERS: readonly (readonly [format: string, magic: string, offset: number, command: string])[] = [
  ["an xz file", "\xfd7zXZ\0", 0, "xz -dc FILE"],
  ["an lzma file", "\x5d\0\0", 0, "xz -dc --format=lzma FILE"],
  ["a bzip2 file", "1AY&SY", 4, "bzip2 -dc FILE"],
  ["a zstd file", "\x28\xb5\x2f\xfd", 0, "zstd -dc FILE"],
  ["an lz4 file", "\x04\x22\x4d\x18", 0, "lz4 -dc FILE"],
  ["an lz4 file", "\x02\x21\x4c\x18", 0, "lz4 -dc FILE"],
  ["an lzop file", "\x89LZO\0", 0, "lzop -dc FILE"],
  ["an lzip file", "LZIP\x01", 0, "lzip -dc FILE"],
  ["a compress (.Z) file", "\x1f\x9d", 0, "zcat FILE"],
  ["a zip archive", "PK\x03\x04", 0, "unzip FILE"],
  ["a 7-Zip archive", "7z\xbc\xaf\x27\x1c", 0, "7z x FILE"],
  ["a RAR archive", "Rar!\x1a\x07", 0, "unrar x FILE"],
  ["a cpio archive", "070701", 0, "cpio -id < FILE"],
  ["a Debian package", "!<arch>\ndebian", 0, "dpkg-deb -x FILE out"],
  ["an RPM package", "\xed\xab\xee\xdb", 0, "rpm2cpio FILE | cpio -id"],
  ["a SquashFS image", "hsqs", 0, "unsquashfs FILE"],
  ["a binary journal", "LPKSHHRH", 0, "journalctl -k --file FILE"],
  ["a PDF document", "%PDF-", 0, "pdftotext -layout FILE -"],
  ["a U-Boot image", "\x27\x05\x19\x56", 0, "dumpimage -T multi -p N -o out FILE"],
  ["an Android boot image", "ANDROID!", 0, "unpack_bootimg --boot_img FILE"],
  ["an Android vendor boot image", "VNDRBOOT", 0, "unpack_bootimg --boot_img FILE"],
  ["an Android DTB or DTBO image", "\xd7\xb7\xab\x1e", 0, "mkdtboimg dump FILE -b dtb"],
  ["an Android sparse image", "\x3a\xff\x26\xed", 0, "simg2img FILE out.img"],
  ["a Qualcomm table of DTBs (QCDT)", "QCDT", 0, "extract-dtb FILE"],
  ["a Rockchip resource image", "RSCE", 0, "extract-dtb FILE"],
  ["an ARM kernel image (zImage), which may have DTBs appended", "\x18\x28\x6f\x01", 36, "extract-dtb FILE"],
  ["an arm64 kernel image, which may have DTBs appended", "\0\0\0\0ARMd", 52, "extract-dtb FILE"],
];

/** For a command that is pasted into a shell. */
const quoted = (name: string) => (/^[\w./][\w./+,@:-]*$/.test(name) ? name : "FILE");

/** The error for an archive or an image that reprobe does not open: its format, and the command that does. */
export function refusalOf({ name, head }: Input): InputError | undefined {
  const [format, , , command] = CONTAINERS.find(([, magic, offset]) => hasMagic(head, magic, offset)) ?? [];
  const reason = `this is ${format}; unpack it first: ${command?.replace("FILE", quoted(name))}`;
  return format === undefined ? undefined : new InputError(reason, { file: name });
}
