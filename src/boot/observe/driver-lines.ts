import { errnoName } from "../../../machines/errno.js";
import type { Crash } from "./crashes.js";
import type { Life } from "./life.js";
import type { Moment, MomentOf } from "./moments.js";
import { deviceOfNode, driverIn } from "./names.js";
import type { Proof, Recorder } from "./recorder.js";
import type { Sighting, State } from "./sightings.js";
import { type Holder, Signs, type Surroundings } from "./signs.js";
import { toneOf } from "./tone.js";
import { WHY } from "./why-observed.js";

/** The lines of one probe are closer together than this. */
const ONE_PROBE_USECS = 1e6;

/** Many a healthy boot lacks these, and their drivers have bound before they ask. */
const OPTIONAL_FIRMWARE = /^(?:imx\/sdma\/|regulatory\.db)/;

const isOneProbe = (earlier: Moment | undefined, { time }: Moment): boolean =>
  time === undefined || earlier?.time === undefined || time < earlier.time + ONE_PROBE_USECS;

/** Says what drivers' and subsystems' lines prove. At the default level they are nearly all that there is. */
export class DriverLines {
  private readonly signs: Signs;
  private readonly crashed: ReadonlyMap<Moment, string | undefined>;
  /** Those with a sign that only a finished probe gives, whose later complaints are not a probe's. */
  private readonly inService = new Set<Holder>();
  /** Those that the timeout has named. */
  private readonly wasPending = new Set<string>();
  private readonly lastDeferrals = new Map<string, Moment>();
  /** The supplier for which the core held each device back at the timeout. */
  private readonly heldFor = new Map<string, string>();
  private printsMoves = false;
  private hasRetried = false;

  constructor(
    private readonly around: Surroundings,
    crashes: readonly Crash[],
    private readonly log: Recorder,
    private readonly life: Life,
  ) {
    this.signs = new Signs(around);
    this.crashed = new Map(crashes.map(({ at, device }) => [at, device]));
  }

  observe(proof: Proof): void {
    const { fact } = proof;
    const { log, life } = this;
    const signs = this.signs.of(fact);
    if (signs.length > 0 && (!fact.repeated || fact.kind === "has-driver")) {
      for (const { of, strength } of signs) if (strength === "sure") this.inService.add(of);
      life.show(proof, signs);
    }
    if (fact.kind === "probe-failed" || (fact.kind === "device-message" && driverIn(fact)))
      this.passedLinks(proof, fact.device);
    switch (fact.kind) {
      case "list-move":
        this.printsMoves = true;
        return;
      case "device-message":
        return this.message(proof, fact);
      case "iommu-group":
        return fact.driver ? this.speak(proof, log.sightings.of(fact.device)) : undefined;
      case "start-failed":
        // What it said of deferring came from a probe that has ended since, or was its sound card's.
        if (log.sightings.of(fact.device).verdict === "uncertain" && !log.causes.has(fact.device)) {
          log.unlist(proof, fact.device);
          this.lastDeferrals.delete(fact.device);
        }
        return this.complain(proof, log.sightings.of(fact.device), true);
      case "firmware-failed":
        if (OPTIONAL_FIRMWARE.test(fact.firmware)) return;
        // A coprocessor is started after its probe, and serves nobody until then.
        return this.complain(proof, log.sightings.of(fact.device), !driverIn(fact));
      case "waiting":
        life.noteWait(fact.device, fact.reason);
        return this.defer(proof, fact.device);
      case "deferral":
        return this.noteDeferral(fact.device, fact);
      case "pending":
      case "listed":
        life.noteWait(fact.device, fact.reason);
        this.noteDeferral(fact.device, fact);
        this.wasPending.add(fact.device);
        if (fact.reason.kind !== "supplier") return void this.heldFor.delete(fact.device);
        this.heldFor.set(fact.device, fact.reason.device);
        return this.notBound(proof, fact.reason.device, `${fact.device} is held back for it`, ["working"]);
      case "init-started":
      case "root-awaited":
      case "root-missing":
        return this.afterLateInit(proof);
      case "gave-up":
        if (log.causes.has(fact.device)) return;
        log.observe(proof, fact.device, "unknown", WHY.stoppedWaiting);
        return log.observe(proof, fact.device, "uncertain", WHY.gaveUp);
      case "bound":
      case "probe-returned":
      case "probe-failed":
        return this.ended(proof, fact);
      case "sync-state-pending":
        this.notBound(proof, fact.consumer, `${fact.device} waits for it to bind`, ["seen", "working"]);
        return this.ended(proof, fact);
      case "pin-conflict":
        return this.fail(proof, fact.device, `${fact.holder} holds its pin ${fact.pin}`);
      case "gpiochip-failed":
        return this.around.names.has(fact.chip) ? this.fail(proof, fact.chip, WHY.gpioChip) : undefined;
      case "early-init-failed":
        return this.fail(proof, deviceOfNode(fact.node, this.around.board), WHY.earlyInit);
      case "trace": {
        const device = this.crashed.get(fact);
        if (device) log.observe(proof, device, "hung", fact.cause === "oops" ? WHY.crashed : WHY.notReturned);
      }
    }
  }

  /** The core calls no driver until the supplier that it named is bound, so whatever the driver says, that one is. */
  private passedLinks(proof: Proof, device: string): void {
    const supplier = this.heldFor.get(device);
    if (supplier === undefined) return;
    this.heldFor.delete(device);
    this.life.show(proof, [
      { of: supplier, strength: "sure", words: `its consumer ${device} has been probed` },
    ]);
    const { fact } = proof;
    if (fact.kind === "device-message" && toneOf(fact.message) === "aside")
      this.life.hint(proof, this.log.sightings.of(device), "what it waited for has come up since");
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

  /** A line that no retry has printed before shows that the probe has got further. */
  private speak(proof: Proof, { name, state, since }: Sighting): void {
    const hasEnded = state === "failed" || state === "rejected" || state === "hung";
    if (proof.fact.repeated || (hasEnded && isOneProbe(since, proof.fact))) return;
    this.life.show(proof, [{ of: name, strength: "sure", words: WHY.spoke }]);
  }

  /** The core prints nothing when a probe returns -ENODEV or -ENXIO, so a complaint may be its last line. */
  private complain(proof: Proof, device: Sighting, isFatal = false): void {
    const { name, state, since } = device;
    const isOfProbe = isFatal || (!this.inService.has(name) && isOneProbe(since, proof.fact));
    if (state === "bound" || (state === "working" && !isOfProbe)) return;
    device.lastComplaint = proof.fact;
    if (state !== "working" || this.log.causes.has(name)) return;
    this.log.observe(proof, name, "unknown", WHY.complained);
    if (this.lastDeferrals.has(name)) this.log.observe(proof, name, "uncertain", WHY.retryComplained);
  }

  private defer(proof: Proof, device: string): void {
    const { state } = this.log.sightings.of(device);
    const wasInService = this.inService.has(device);
    if (state === "bound") return;
    this.noteDeferral(device, proof.fact);
    if (this.printsMoves || this.log.causes.has(device)) return;
    this.log.list(proof, device);
    if (this.wasPending.has(device) && state !== "deferred" && !wasInService)
      this.log.observe(proof, device, "stuck", WHY.deferredAgain);
  }

  private noteDeferral(device: string, moment: Moment): void {
    this.lastDeferrals.set(device, moment);
    this.inService.delete(device);
    this.life.hinted.delete(device);
  }

  /** Late-init retries every deferred device, so a deferral that it did not print again is over. */
  private afterLateInit(proof: Proof): void {
    const { timeline } = this.around;
    const start = timeline.all("late-initcalls")[0]?.order ?? -1;
    if (this.hasRetried || start > proof.fact.order || timeline.printsMoves || timeline.showsEveryProbe)
      return;
    this.hasRetried = true;
    for (const [name, last] of this.lastDeferrals) {
      const device = this.log.sightings.of(name);
      if (last.order > start || device.state !== "deferred" || device.verdict === "stuck") continue;
      // A kernel that prints the core's line prints it for every deferral. A driver may find another reason.
      if (last.kind === "deferral") this.log.unlist(proof, name);
      else this.life.hinted.add(name);
      this.log.sightings.forgetReason(device);
    }
  }

  private ended(proof: Proof, fact: Moment & { readonly device: string }): void {
    const { state, error, gaveUp } = this.log.sightings.of(fact.device);
    const fails =
      fact.kind === "probe-failed" || (fact.kind === "probe-returned" && fact.outcome === "failed");
    if (state === "bound") this.life.show(proof, [{ of: fact.device, strength: "sure", words: "" }]);
    // An error that no errno stands for makes no event of the core's.
    else if (fails && error !== undefined && !errnoName(error)) {
      this.fail(proof, fact.device, `its probe failed with error ${error}`);
      if (gaveUp) this.log.observe(proof, fact.device, "stuck", WHY.failedAtTimeout);
    }
  }

  private fail(proof: Proof, device: string, sign: string): void {
    const { state } = this.log.sightings.of(device);
    if (state !== "bound" && !this.log.causes.has(device)) this.log.observe(proof, device, "failed", sign);
  }

  private notBound(proof: Proof, device: string, sign: string, from: readonly State[]): void {
    const { state, verdict } = this.log.sightings.of(device);
    if (!from.includes(state)) return;
    this.log.observe(proof, device, "unbound", sign);
    if (verdict) this.log.observe(proof, device, "stuck", WHY.neverBound);
  }
}
