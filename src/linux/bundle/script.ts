/** The first line of a bundle. The number changes when an older reader would misread it. */
export const BUNDLE_MARK = "reprobe-bundle";
export const BUNDLE_VERSION = 2;

/**
 * The script that `reprobe collect` prints. It reads sysfs with the shell's built-ins, because a fork for
 * each of a thousand files takes minutes on a slow board. Everything is in one function, so that nothing runs
 * until the whole of it has come down a pipe.
 */
export const COLLECT_SCRIPT = `#!/bin/sh
# Gathers what "reprobe why" needs into one text file. Run it on the board, as root:
#   sh collect.sh > board.txt
# It only reads. It writes no file, mounts nothing and loads no module.
# REPROBE_ROOT names a folder to read in place of /.

section() { printf '@@ %s\\n' "$1"; }
missing() { section "missing $1"; printf 'collect: no %s: %s\\n' "$1" "$2" >&2; }
row() { printf '%s' "$1"; shift; printf '|%s' "$@"; echo; }
follow() { target=; cd -P "$1" 2>/dev/null && target=$PWD; }
first_line() { value=; [ -r "$1" ] && read -r value 2>/dev/null <"$1"; }
hex() { od -An -v -tx1 | tr -d ' '; }
squeeze() { if gzip </dev/null >/dev/null 2>&1; then gzip; else cat; fi; }

# Prints its input as a section of text.
encode() {
  if base64 </dev/null >/dev/null 2>&1; then
    section "$1 base64"
    base64
  else
    section "$1 hex"
    hex
  fi
}

deferred() {
  debugfs=/sys/kernel/debug
  [ -r "$root/proc/mounts" ] && while read -r _ folder type _; do
    [ "$type" = debugfs ] && debugfs=$folder
  done <"$root/proc/mounts"
  if text=$(cat "$root$debugfs/devices_deferred" 2>/dev/null); then
    section deferred
    printf '%s\\n' "$text"
  else
    missing deferred "run as root, after: mount -t debugfs none /sys/kernel/debug"
  fi
}

devices() {
  section devices
  for device in "$root"/sys/bus/*/devices/*; do
    follow "$device" || continue
    path=\${target#*/sys/devices}
    bus=\${device%/devices/*}
    follow "$device/driver"
    driver=\${target##*/}
    follow "$device/of_node"
    node=\${target#*/devicetree/base}
    [ -n "$target" ] && node=\${node:-/}
    # This file takes the device's lock, which a probe that hung or crashed still holds.
    value=
    [ -z "$driver" ] && first_line "$device/waiting_for_supplier"
    waiting=$value
    first_line "$device/modalias"
    row "\${bus##*/}" "$path" "$driver" "$node" "$waiting" "$value"
  done
}

links() {
  section links
  for link in "$root"/sys/class/devlink/*; do
    follow "$link/supplier" || continue
    supplier=\${target##*/}
    follow "$link/consumer" || continue
    first_line "$link/status"
    status=$value
    first_line "$link/sync_state_only"
    row "$supplier" "\${target##*/}" "$status" "$value"
  done
}

modules() {
  section modules
  [ -r "$root/proc/modules" ] && while read -r module _; do
    printf '%s\\n' "$module"
  done <"$root/proc/modules"
}

modprobe_d() {
  section modprobe
  for file in "$root"/etc/modprobe.d/*.conf "$root"/run/modprobe.d/*.conf \\
    "$root"/lib/modprobe.d/*.conf "$root"/usr/lib/modprobe.d/*.conf; do
    [ -r "$file" ] && while read -r verb rest || [ -n "$verb" ]; do
      case $verb in blacklist | install) printf '%s %s\\n' "$verb" "$rest" ;; esac
    done <"$file"
  done
}

# The live tree has the overlays that were applied since boot, and the blob has the nodes' order.
tree() {
  blob=$root/sys/firmware/fdt
  [ -r "$blob" ] && encode dtb <"$blob"
  if ! follow "$root/sys/firmware/devicetree/base" && ! follow "$root/proc/device-tree"; then
    [ -r "$blob" ] || missing tree "this system shows no device tree"
  elif tar cf - . 2>/dev/null >/dev/null; then
    tar cf - . 2>/dev/null | squeeze | encode tree
  else
    section properties
    find . -type f | while read -r property; do
      [ -r "$property" ] && printf '%s\\n' "\${property#.}" && hex <"$property"
    done
  fi
}

config() {
  [ -r "$root/proc/config.gz" ] && encode config <"$root/proc/config.gz" && return
  for file in "$root/boot/config-$release" "$root/lib/modules/$release/config"; do
    [ -r "$file" ] && squeeze <"$file" | encode config && return
  done
  section "missing config"
}

log() {
  if text=$(dmesg 2>/dev/null); then
    section log
    printf '%s\\n' "$text"
  else
    missing log "dmesg failed; run as root"
  fi
}

collect() {
  root=
  [ -z "$REPROBE_ROOT" ] || { follow "$REPROBE_ROOT" && root=$target; } || {
    printf 'collect: %s is not a folder\\n' "$REPROBE_ROOT" >&2
    return 2
  }
  section "${BUNDLE_MARK} ${BUNDLE_VERSION}"
  section system
  first_line "$root/proc/sys/kernel/osrelease"
  release=$value
  row release "$release"
  first_line "$root/proc/cmdline"
  row cmdline "$value"
  deferred
  devices
  links
  modules
  modprobe_d
  tree
  config
  log
  section end
}

(collect)
`;
