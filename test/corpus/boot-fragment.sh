#!/bin/sh
# Builds a minimal kernel for QEMU's i.MX6UL board, and boots it without and then with the fragment that
# `reprobe drivers` prints for the SD controller. Only the second may bind that controller.
# It takes arm-linux-gnueabihf-gcc and qemu-system-arm.
#
#   npm run build && test/corpus/boot-fragment.sh LINUX OUT
set -eu
[ $# = 2 ] || { echo "usage: boot-fragment.sh LINUX OUT" >&2; exit 2; }
mkdir -p "$2"
linux=$(realpath "$1") out=$(realpath "$2")
bin=$(dirname "$(realpath "$0")")/../../dist/bin/reprobe.cjs
board=nxp/imx/imx6ul-14x14-evk.dtb device=2190000.mmc
dtb=$out/arch/arm/boot/dts/$board

build() { make -s -C "$linux" O="$out" ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- "$@"; }

# With no init to run, the kernel panics once the probes are done. It has no driver to reset the board with.
boot() {
  build zImage "$board" >&2
  : >"$out/$1.log"
  timeout 120 qemu-system-arm -M mcimx6ul-evk -m 256M -display none -monitor none -nic none -serial stdio \
    -kernel "$out/arch/arm/boot/zImage" -dtb "$dtb" \
    -append "console=ttymxc0 initcall_debug ignore_loglevel rootdelay=3" </dev/null >>"$out/$1.log" &
  until grep -aq "Kernel panic" "$out/$1.log"; do kill -0 $!; sleep 1; done
  kill $!
  if grep -aq "probe of $device returned 0 " "$out/$1.log"; then echo bound; else echo unbound; fi
}

# The platform, the console and an initramfs.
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

echo "$device is $without without the fragment, and $with with it"
[ "$without $with" = "unbound bound" ]
