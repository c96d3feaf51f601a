#!/bin/sh
# Builds a minimal kernel for QEMU's i.MX6UL board, and boots it without and then with the fragment that
# `reprobe drivers` prints for the SD controller. Only the second may bind that controller.
# It takes arm-linux-gnueabihf-gcc, qemu-system-arm, cpio and a static armhf busybox.
#
#   npm run build && test/corpus/boot-fragment.sh LINUX OUT BUSYBOX
set -eu
[ $# = 3 ] || { echo "usage: boot-fragment.sh LINUX OUT BUSYBOX" >&2; exit 2; }
mkdir -p "$2/root/sys"
linux=$(realpath "$1") out=$(realpath "$2")
bin=$(dirname "$(realpath "$0")")/../../dist/bin/reprobe.cjs
board=nxp/imx/imx6ul-14x14-evk.dtb device=2190000.mmc
dtb=$out/arch/arm/boot/dts/$board

build() { make -s -C "$linux" O="$out" ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- "$@"; }

# Init ends once it has looked, and the panic ends QEMU.
boot() {
  build Image "$board"
  timeout 600 qemu-system-arm -M mcimx6ul-evk -m 256M -display none -monitor none -nic none -serial stdio -no-reboot \
    -kernel "$out/arch/arm/boot/Image" -dtb "$dtb" -initrd "$out/initrd" \
    -append "console=ttymxc0 panic=-1" </dev/null >"$out/$1.log"
  grep -a "^$device is " "$out/$1.log" | tr -d '\r'
}

cp "$3" "$out/root/busybox"
cat >"$out/root/init" <<END
#!/busybox sh
/busybox mount -t sysfs sysfs /sys
/busybox sleep 5
[ -e /sys/bus/platform/devices/$device/driver ] && echo $device is bound || echo $device is unbound
/busybox sleep 1
END
chmod +x "$out/root/init"
(cd "$out/root" && find . | cpio -o -H newc --quiet >../initrd)

# The platform, the console and an initramfs that can run a script.
for option in MMU ARCH_MULTIPLATFORM ARCH_MULTI_V7 ARCH_MXC SOC_IMX6UL AEABI VFP NEON EXPERT CC_OPTIMIZE_FOR_SIZE \
  PRINTK TTY SERIAL_IMX SERIAL_IMX_CONSOLE BLK_DEV_INITRD RD_GZIP BINFMT_ELF BINFMT_SCRIPT SYSFS; do
  echo "CONFIG_$option=y"
done >"$out/base"
build KCONFIG_ALLCONFIG="$out/base" allnoconfig
without=$(boot without)

node "$bin" drivers "$dtb" --config "$out/.config" --for $device --format fragment >"$out/fragment" || [ $? = 1 ]
cat "$out/fragment"
(cd "$out" && "$linux/scripts/kconfig/merge_config.sh" -m .config fragment >/dev/null)
build olddefconfig
with=$(boot with)

echo "without the fragment $without; with it $with"
[ "$without" = "$device is unbound" ] && [ "$with" = "$device is bound" ]
