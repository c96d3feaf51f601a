import { errnoName } from "../../../machines/errno.js";
import { deviceOfNode } from "./address.js";
import type { Crash } from "./crashes.js";
import { Life } from "./life.js";
import type { Moment, MomentOf } from "./moments.js";
import { driverIn } from "./names.js";
import type { Proof, Recorder } from "./recorder.js";
import type { Sighting } from "./sightings.js";
import { Signs, type Surroundings } from "./signs.js";
import { toneOf } from "./tone.js";

/** A failed probe's last lines are out by then, so what its driver says later is from another probe. */
const AFTERMATH_USECS = 1e6;

/** Says what drivers' and subsystems' lines prove. At the default level they are nearly all that there is. */
export class Hearsay {
  readonly life: Life;
  private readonly signs: Signs;
  private readonly crashed: ReadonlyMap<Moment, string | undefined>;
  /** Those with a sign that only a finished probe gives, whose later complaints are not a probe's. */
  private readonly inService = new Set<unknown>();
  private printsMoves = false;

  constructor(
    private readonly around: Surroundings,
    crashes: readonly Crash[],
    private readonly log: Recorder,
  ) {
    this.life = new Life(around, log);
    this.signs = new Signs(around);
    this.crashed = new Map(crashes.map(({ at, device }) => [at, device]));
  }

  observe(proof: Proof): void {
    const { fact } = proof;
    const { log } = this;
    const signs = this.signs.of(fact);
    if (signs.length > 0 && !fact.repeated) {
      for (const { of, strength } of signs) if (strength === "sure") this.inService.add(of);
      this.life.show(proof, signs);
    }
    if ("reason" in fact && "device" in fact) this.life.noteWait(log.sightings.of(fact.device), fact.reason);
    switch (fact.kind) {
      case "list-move":
        this.printsMoves = true;
        return;
      case "device-message":
        return this.message(proof, fact);
      case "iommu-group":
      case "firmware-failed":
        if (fact.kind === "firmware-failed") this.complain(proof, log.sightings.of(fact.device));
        else if (fact.driver) this.speak(proof, log.sightings.of(fact.device));
        return;
      case "waiting":
        return this.defer(proof, fact.device);
      case "gave-up":
        if (log.causes.has(fact.device)) return;
        log.observe(proof, fact.device, "unknown", "it has stopped waiting");
        return log.observe(
          proof,
          fact.device,
          "uncertain",
          "it gave up on a supplier, and no line says what came of that",
        );
      case "bound":
      case "probe-returned":
      case "probe-failed":
        return this.ended(proof, fact);
      case "sync-state-pending":
        this.notBound(proof, fact.consumer, `${fact.device} waits for it to bind`, /seen|working/);
        return this.ended(proof, fact);
      case "pending":
      case "listed":
        if (fact.reason.kind === "supplier")
          this.notBound(proof, fact.reason.device, `${fact.device} is held back for it`, /working/);
        return;
      case "pin-conflict":
        return this.fail(proof, fact.device, `${fact.holder} holds its pin ${fact.pin}`);
      case "gpiochip-failed":
        return this.fail(proof, fact.chip, "its GPIO chip failed to register");
      case "early-init-failed":
        return this.fail(proof, deviceOfNode(fact.node, this.around.board), "its early setup failed");
      case "trace": {
        const device = this.crashed.get(fact);
        if (device)
          log.observe(proof, device, "hung", fact.cause === "oops" ? "its probe crashed" : "its probe hangs");
      }
    }
  }

  private message(proof: Proof, moment: MomentOf<"device-message">): void {
    const device = this.log.sightings.of(moment.device);
    const tone = toneOf(moment.message);
    if (tone === "defers") this.defer(proof, moment.device);
    else if (!driverIn(moment)) return;
    else if (tone === "complains") this.complain(proof, device);
    else if (tone === "plain" || (device.state === "seen" && !device.verdict && !device.lastComplaint))
      this.speak(proof, device);
  }

  /** A line that a retry has not printed before shows that the probe has got further. */
  private speak(proof: Proof, { name, state, since }: Sighting): void {
    const { repeated, time = 0 } = proof.fact;
    const hasEnded = state === "failed" || state === "rejected" || state === "hung";
    if (repeated || (hasEnded && time < (since?.time ?? time) + AFTERMATH_USECS)) return;
    this.life.show(proof, [{ of: name, strength: "sure", words: "its driver has spoken" }]);
  }

  /** The core prints nothing when a probe returns -ENODEV or -ENXIO, so a complaint may be its last line. */
  private complain(proof: Proof, { name, state }: Sighting): void {
    if (state === "working" && !this.inService.has(name) && !this.log.causes.has(name))
      this.log.observe(proof, name, "unknown", "its driver has complained");
  }

  private defer(proof: Proof, device: string): void {
    const { state } = this.log.sightings.of(device);
    if (state === "bound" || this.printsMoves || this.log.causes.has(device)) return;
    this.inService.delete(device);
    this.log.list(proof, device);
  }

  private ended(proof: Proof, fact: Moment & { readonly device: string }): void {
    const { state, error, gaveUp } = this.log.sightings.of(fact.device);
    const fails =
      fact.kind === "probe-failed" || (fact.kind === "probe-returned" && fact.outcome === "failed");
    if (state === "bound")
      this.life.show(proof, [{ of: fact.device, strength: "sure", words: "it is bound" }]);
    // An error that no errno stands for makes no event of the core's.
    else if (fails && error !== undefined && !errnoName(error)) {
      this.fail(proof, fact.device, `its probe failed with error ${error}`);
      if (gaveUp)
        this.log.observe(proof, fact.device, "stuck", "it gave up on a supplier, and its probe then failed");
    }
  }

  private fail(proof: Proof, device: string, sign: string): void {
    const { state } = this.log.sightings.of(device);
    if (state !== "bound" && !this.log.causes.has(device)) this.log.observe(proof, device, "failed", sign);
  }

  private notBound(proof: Proof, device: string, sign: string, from: RegExp): void {
    const { state, verdict } = this.log.sightings.of(device);
    if (!from.test(state)) return;
    this.log.observe(proof, device, "unbound", sign);
    if (verdict) this.log.observe(proof, device, "stuck", "it gave up on a supplier, and is not bound");
  }
}
