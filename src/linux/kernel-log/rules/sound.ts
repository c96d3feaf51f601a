import { waiting } from "../reason.js";
import type { Rule } from "../rule.js";

export const SOUND: readonly Rule[] = [
  {
    pattern: /: (?:error -EPROBE_DEFER: )?ASoC: (.{1,128}) not registered/,
    fact: ([part], { device }) => waiting(device, `ASoC: ${part} not registered`),
    printedBy: "snd_soc_add_pcm_runtime",
    example: "acme-card sound: ASoC: CODEC DAI acme-hifi not registered",
  },
  {
    pattern: /^#\d\d?: (\S.*)/,
    fact: ([card]) => ({ kind: "sound-card", card }),
    printedBy: "alsa_sound_last_init",
    example: "#0: Acme Audio",
  },
  {
    pattern: /: \S+ <-> (\S+) mapping ok/,
    fact: ([dai], { device }) => ({ kind: "in-service", devices: [device, dai] }),
    printedBy: "soc_new_pcm",
    example: "acme-card sound: acme-hifi <-> 1000.i2s mapping ok",
  },
];
