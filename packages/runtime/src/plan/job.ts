import type { GraphDocument } from "@warploom/graph";
import type { Extensions, InferOptions } from "@warploom/ir";
import { RecentlyUsed } from "../cache/recently-used.ts";
import { defineKernel } from "../launch/definition.ts";
import { Kernel } from "../launch/kernel.ts";

/** A document whose run set-up is to be carried out, with all that it needs from outside. */
export interface Job {
  readonly document: GraphDocument;
  readonly constants?: InferOptions["constants"];
  readonly kernels: KernelStore;
  /** Gives a data file that the named data reads. Its bytes may become an array's own if `keepsFiles` is set. */
  readonly readFile: (path: string, data: string) => Uint8Array | Promise<Uint8Array>;
  readonly keepsFiles?: boolean;
  /** For all its arrays together. */
  readonly maxBytes?: number;
}

const MAX_KERNELS = 16;

/** Kernels by their meaning, so that a moved node or new data compiles nothing. */
export class KernelStore {
  private readonly plugins: readonly Extensions[];
  private readonly kernels = new RecentlyUsed<string, Kernel>(MAX_KERNELS, (kernel) => kernel.release());

  constructor(plugins: readonly Extensions[] = []) {
    this.plugins = plugins;
  }

  find({ document, constants }: Pick<Job, "document" | "constants">, name: string): Kernel {
    const given = JSON.stringify(constants, (_, value: unknown) =>
      typeof value === "object" ? value : String(value),
    );
    const key = JSON.stringify([
      name,
      given,
      document.rules,
      document.constants,
      document.structs,
      document.functions,
    ]);
    return this.kernels.remember(
      key,
      () => new Kernel(defineKernel(document, name, { plugins: this.plugins, constants })),
    );
  }
}
