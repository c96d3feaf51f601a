import { driverReason, waiting } from "../reason.js";
import { type Rule, signed } from "../rule.js";

export const SOUND: readonly Rule[] = [
  {
    // Only a card that is up can be opened.
    pattern: /: ASoC: error at \w*(?:startup|_open|hw_params|prepare|trigger) on /,
    fact: (_, { device }) => ({ kind: "in-service", devices: [device] }),
    printedBy: "_soc_dai_ret",
    example: "acme-codec acme-codec.1.auto: ASoC: error at snd_soc_dai_startup on acme-hifi: -19",
  },
  {
    pattern: /: (?:error -EPROBE_DEFER: )?ASoC: (.{1,128}) not registered/,
    fact: ([part], { device }) => waiting(device, `ASoC: ${part} not registered`),
    printedBy: "snd_soc_add_pcm_runtime",
    example: "acme-card sound: ASoC: CODEC DAI acme-hifi not registered",
  },
  {
    pattern: /: ASoC: Component (\S+) not found for link (.+)/,
    fact: ([name, link], { device }) => waiting(device, `ASoC: Component ${name} not found for link ${link}`),
    printedBy: "soc_find_component",
    example: "acme-card sound: ASoC: Component i2c-ACME0001:00 not found for link Playback",
  },
  {
    // Newer kernels print this only for other errors, and then name the error first.
    pattern: /^(\S+) (\S+): ([^:]{1,80}): (codec|platform) dai not found/,
    fact: ([driver, device, link, role]) => ({
      kind: "waiting",
      device,
      reason: driverReason(driver, `${link}: ${role} dai not found`),
    }),
    printedBy: "qcom_snd_parse_of",
    example: "acme-card sound: Playback: codec dai not found",
  },
  {
    pattern: /: ASoC: (?:error at snd_soc_component_probe on \S+:|failed to probe component) (?!-517)(-\d+)/,
    fact: ([error], { device }) => ({ kind: "start-failed", device, error: signed(error) }),
    printedBy: "snd_soc_component_probe",
    example: "acme-codec 0-001a: ASoC: error at snd_soc_component_probe on acme-codec.0-001a: -16",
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
