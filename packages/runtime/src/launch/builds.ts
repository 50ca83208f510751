/** A kernel's compiled code, for each program, device and whatever else the device specialises on. */
import { join } from "node:path";
import {
  checkLaunch,
  DiagnosticError,
  type ArrayShape,
  type Dim3,
  type HostValue,
  type LaunchShape,
  type Program,
} from "@warploom/ir";
import { DiskCache } from "../cache/disk.ts";
import { RecentlyUsed } from "../cache/recently-used.ts";
import type { Awaitable, CompileOptions, DeviceKernel } from "../devices/device.ts";
import { SharedResource } from "../memory/shared-resource.ts";
import { cacheFolder } from "../native/locations.ts";
import type { ComputeDevice } from "../stream.ts";
import type { KernelDefinition } from "./definition.ts";
import { sameDim3, sameShape } from "./shape.ts";

interface BuildRequest {
  readonly program: Program;
  readonly device: ComputeDevice;
  readonly block: Dim3;
  readonly overlapping: boolean;
  readonly checked: boolean;
}

class Build {
  /** A promise until it is compiled. */
  code: Awaitable<DeviceKernel>;
  failed = false;

  constructor(compile: () => Awaitable<DeviceKernel>) {
    const compiling = (async () => compile())();
    this.code = compiling;
    compiling.then(
      (code) => (this.code = code),
      () => (this.failed = true),
    );
  }

  release(): void {
    Promise.resolve(this.code).then(
      (code) => code.release(),
      () => undefined,
    );
  }
}

export type SharedBuild = SharedResource<Build>;

const MAX_BUILDS = 64;
/** An array with fewer elements passes every limit. */
const SMALL_ARRAY = 2 ** 31 - 1;

export class Builds {
  private readonly extensions: KernelDefinition["extensions"];
  private readonly all = new RecentlyUsed<string, SharedBuild>(MAX_BUILDS, (build) => build.release());
  private readonly programIds = new WeakMap<Program, number>();
  private programCount = 0;
  /** Most launches repeat the one before, and then need neither a key nor a check. */
  private last:
    { readonly request: BuildRequest; readonly shape: LaunchShape; readonly build: SharedBuild } | undefined;

  constructor({ extensions }: KernelDefinition) {
    this.extensions = extensions;
  }

  /** Refuses a launch beyond the device's limits. `describe` gives its arguments, and is seldom called. */
  find(
    request: BuildRequest,
    shape: LaunchShape,
    largestArray: number,
    describe: () => (ArrayShape | HostValue)[],
  ): SharedBuild {
    const { last } = this;
    const known =
      last && sameRequest(last.request, request) && !last.build.resource.failed ? last : undefined;
    if (known && largestArray <= SMALL_ARRAY && sameShape(known.shape, shape)) return known.build;
    const args = describe();
    const arrays = args.map((argument) =>
      typeof argument === "object" && "dtype" in argument ? argument : undefined,
    );
    const problems = checkLaunch(request.program, shape, arrays, request.device.limits);
    if (problems.length > 0) throw new DiagnosticError(problems);
    this.last = { request, shape, build: known?.build ?? this.lookUp(request, { args, shape }) };
    return this.last.build;
  }

  release(): void {
    this.last = undefined;
    this.all.clear();
  }

  private lookUp(
    { program, device, block, overlapping, checked }: BuildRequest,
    first: CompileOptions["first"],
  ): SharedBuild {
    if (!this.programIds.has(program)) this.programIds.set(program, this.programCount++);
    const particulars = device.backend.specialises ? [...block, overlapping] : [];
    const key = [this.programIds.get(program), device.id, checked, ...particulars].join();
    const start = (): SharedBuild => {
      const options = {
        block,
        overlapping,
        checked,
        first,
        extensions: this.extensions,
        cache: new DiskCache(join(cacheFolder(), "kernels")),
      };
      return new SharedResource(new Build(() => device.backend.compile(program, options)));
    };
    if (this.all.remember(key, start).resource.failed) this.all.delete(key);
    return this.all.remember(key, start);
  }
}

function sameRequest(a: BuildRequest, b: BuildRequest): boolean {
  return (
    a.program === b.program &&
    a.device === b.device &&
    a.overlapping === b.overlapping &&
    a.checked === b.checked &&
    sameDim3(a.block, b.block)
  );
}
