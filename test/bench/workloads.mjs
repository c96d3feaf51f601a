/** Each device needs the one that is registered after it, which is the worst order: n(n + 1) / 2 attempts. */
export function reversedChain(length, driver = {}) {
  const devices = Array.from({ length }, (_, i) => ({
    name: `dev${i}`,
    compatible: ["link"],
    needs: i > 0 ? [`dev${i - 1}`] : [],
  }));
  return { devices: devices.reverse(), drivers: [{ name: "link", ...driver }] };
}

const LAYERS = 5;

/**
 * Ten devices for each driver, in layers. Each needs two of the layer below, and the top layer comes first.
 */
export function layeredBoard(count) {
  const perLayer = count / LAYERS;
  const below = (i, stride) => `dev${(Math.floor(i / perLayer) + 1) * perLayer + ((i * stride) % perLayer)}`;
  return {
    devices: Array.from({ length: count }, (_, i) => ({
      name: `dev${i}`,
      compatible: [`drv${Math.floor(i / 10)}`],
      needs: i < count - perLayer ? [below(i, 7), below(i, 13)] : [],
    })),
    drivers: Array.from({ length: count / 10 }, (_, i) => ({ name: `drv${i}` })),
  };
}

/** Two thirds are devices' own lines, and most hold a number that does not come again. */
const CHATTER = [
  (n) => `usb 1-1.${n % 4}: new high-speed USB device number ${n % 127} using xhci-hcd`,
  (n) => `usb 1-1.${n % 4}: USB disconnect, device number ${n % 127}`,
  (n) =>
    `acme-eth 30be0000.ethernet eth0: Link is ${n % 2 ? "Down" : "Up - 1Gbps/Full - flow control rx/tx"}`,
  (n) => `acme-adc 2-0048: conversion ${n} took ${n % 977} us`,
  (n) => `acme-vpu 38300000.video-codec: frame ${n} done, ${n % 31} buffers queued`,
  (n) => `acme-wifi 0000:01:00.0: beacon loss, signal -${40 + (n % 50)} dBm`,
  (n) => `wlan0: associated with 02:00:00:00:00:${10 + (n % 90)}`,
  (n) =>
    `audit: type=1400 audit(${1_700_000_000 + n}.123:${n}): apparmor="STATUS" pid=${n % 32768} comm="cron"`,
  (n) => `IN=eth0 OUT= SRC=192.0.2.${n % 255} DST=192.0.2.1 LEN=60 TTL=64 ID=${n % 65536} PROTO=TCP DPT=22`,
];

/** Lines of a running system's log, two a second. */
export const chatter = (first, count) =>
  Array.from({ length: count }, (_, i) => {
    const n = first + i;
    return `[${(n / 2 + (n % 997) / 1e6).toFixed(6).padStart(12)}] ${CHATTER[n % CHATTER.length](n)}\n`;
  }).join("");
