import {
  alignUp,
  axisNames,
  DiagnosticError,
  printType,
  required,
  sizeOf,
  type Axis,
  type ScalarName,
} from "@warploom/ir";
import { convert, expandPosition } from "../../core/build.ts";
import type { CountingBarrier, Expr, MathCall, Position, Warp } from "../../core/ir.ts";
import { bodiesOf, buffersIn } from "../../core/walk.ts";
import {
  binary,
  braces,
  call,
  from,
  listed,
  paragraphs,
  prefix,
  primary,
  type Code,
  type Lines,
} from "../code.ts";
import {
  notLowered,
  type Dialect,
  type Effect,
  type GeneratedFile,
  type Parameter,
  type Purpose,
  type Syntax,
  type Target,
  type Unit,
} from "../dialect.ts";
import { header } from "../header.ts";
import { prepareWgsl } from "../prepare.ts";
import { comment } from "../text.ts";
import type { DeviceSlot } from "../types.ts";
import { fenceWarning, wideValueErrors } from "./limits.ts";
import { wgslMath } from "./math.ts";
import { WgslMemory } from "./memory.ts";
import { planRegions, type Region } from "./regions.ts";
import { reportNotes } from "./report-notes.ts";
import { typeName, wgslNames, wgslSyntax } from "./syntax.ts";

const builtins = {
  threadIdx: ["local_invocation_id", "local_id"],
  blockIdx: ["workgroup_id", "group_id"],
  gridDim: ["num_workgroups", "group_count"],
  grid: ["global_invocation_id", "global_id"],
  number: ["local_invocation_index", "local_index"],
} as const;
type Builtin = keyof typeof builtins;

const axes = [0, 1, 2] as const;
const defaultBlock = [64, 1, 1] as const;

class Wgsl implements Dialect {
  readonly target = "wgsl";
  readonly syntax: Syntax;
  readonly memory: WgslMemory;
  private readonly unit: Unit;
  private readonly purpose: Purpose;
  private readonly regions: readonly Region[];
  private readonly inputs = new Map<Builtin, string>();
  private readonly uniforms = new Map<string, Expr>();
  /** The overrides of an export whose block may have any shape. */
  private blockNames: readonly string[] = [];

  constructor(unit: Unit, purpose: Purpose) {
    const errors = wideValueErrors(unit.program, unit.kernel);
    if (errors.length > 0) throw new DiagnosticError(errors);
    this.unit = unit;
    this.purpose = purpose;
    this.syntax = wgslSyntax(unit);
    this.regions = planRegions(unit.kernel, purpose);
    this.memory = new WgslMemory(unit, this.regions);
  }

  math(expr: MathCall): Code {
    return wgslMath(this.unit, expr);
  }

  position(expr: Position): Code {
    const { unit } = this;
    const { name, axis } = expr;
    const { block } = unit.kernel;
    const uniform = this.uniforms.get(`${name === "blockIdx" ? "blockOffset" : name} ${axis}`);
    if (name === "blockDim")
      return block ? primary(String(block[axis])) : primary(required(this.blockNames[axis]));
    if (name === "laneid") return call("i32", `${this.input("number")} % 32`);
    if (name === "gridsize" || (name === "grid" && this.purpose.device))
      return unit.expression(expandPosition(expr));
    if (name === "gridDim" && uniform) return unit.expression(uniform);
    const own = call("i32", `${this.input(name)}.${axisNames[axis]}`);
    return uniform ? binary(unit.expression(uniform), "+", own) : own;
  }

  effect(stmt: Effect): string[] {
    if (stmt.kind === "barrier") return this.barrier(stmt.scope === "local");
    if (stmt.kind !== "fence") return notLowered(stmt);
    this.unit.report(fenceWarning(stmt.at));
    return ["// WGSL has no memory fence to put here."];
  }

  collective(stmt: CountingBarrier | Warp): Code {
    if (stmt.kind === "warp") return notLowered(stmt);
    const { unit } = this;
    const name = unit.define("count_threads", (given) => {
      const [votes, total] = [unit.names.global("thread_votes"), unit.names.global("thread_total")];
      return [
        `var<workgroup> ${votes}: atomic<i32>;`,
        `var<workgroup> ${total}: i32;`,
        "",
        "// A barrier that counts the threads for which the predicate holds.",
        ...braces(
          this.syntax.signature(
            given,
            [
              ["index", "u32"],
              ["predicate", "bool"],
            ],
            "i32",
          ),
          [
            `if (predicate) { atomicAdd(&${votes}, 1); }`,
            ...this.barrier(false),
            `if (index == 0) { ${total} = atomicExchange(&${votes}, 0); }`,
            `return workgroupUniformLoad(&${total});`,
          ],
        ),
      ];
    });
    const predicate = unit.expression(stmt.predicate);
    const count = call(name, this.input("number"), stmt.op === "and" ? prefix("!", predicate) : predicate);
    return stmt.op === "count"
      ? count
      : call("i32", binary(count, stmt.op === "and" ? "==" : "!=", primary("0")));
  }

  file(): GeneratedFile {
    const { unit, memory, regions, purpose } = this;
    const { kernel, names } = unit;
    const entry = names.global(kernel.name);
    for (const region of regions) if (region.space !== "function") memory.nameOf(region);
    const { slots, uniforms } = this.arguments();
    const shape = this.blockShape();
    const storage = regions.filter(({ space }) => space === "storage");
    const declared = regions.flatMap((region) =>
      region.space === "storage" || region.space === "function"
        ? []
        : region.length
          ? memory.declaration(region)
          : this.dynamicShared(region),
    );
    const functions = unit.functions();
    const statements = unit.body(kernel.body);
    const body = [...this.keepBindings(storage, uniforms.name, statements), ...statements];
    const inputs = [...this.inputs].map(
      ([key, name]) => `@builtin(${builtins[key][0]}) ${name}: ${key === "number" ? "u32" : "vec3u"}`,
    );
    const size = `@compute @workgroup_size(${(kernel.block ?? this.blockNames).join(", ")})`;
    const main = from(
      [kernel.at],
      [...comment(kernel.comment), size, ...braces(listed(`fn ${entry}`, inputs), body)],
    );
    const bound = storage.flatMap((region, i) => this.binding(region, i + 1));
    const top = purpose.device ? [] : header(unit, this.notes(storage));
    const lines = paragraphs([
      top,
      shape,
      uniforms.struct,
      [...uniforms.binding, ...bound],
      declared,
      unit.definitions(),
      functions,
      main,
    ]);
    const bindings = storage.map(({ buffers, written }, i) => ({
      binding: i + 1,
      parameters: slots.flatMap((slot) =>
        slot.kind === "data" && buffers.includes(slot.buffer) ? [slot.parameter] : [],
      ),
      written,
    }));
    return { lines, entry, slots, bindings };
  }

  private input(key: Builtin): string {
    const name = this.inputs.get(key) ?? this.unit.names.global(builtins[key][1]);
    this.inputs.set(key, name);
    return name;
  }

  private barrier(sharedOnly: boolean): string[] {
    const writes = !sharedOnly && this.regions.some(({ written }) => written);
    return [...(writes ? ["storageBarrier();"] : []), "workgroupBarrier();"];
  }

  /** Binds each scalar to a word of the uniform buffer. */
  private arguments(): { slots: DeviceSlot[]; uniforms: { name: string; struct: Lines; binding: Lines } } {
    const { unit, purpose } = this;
    const { kernel, names } = unit;
    const words: { slot: DeviceSlot; name: string; type: ScalarName }[] = kernel.slots.flatMap((slot) =>
      "variable" in slot ? [{ slot, ...slot.variable }] : [],
    );
    const arrays = kernel.slots.filter((slot) => slot.kind === "data");
    if (purpose.device) {
      for (const { parameter, buffer } of arrays)
        words.push({ slot: { kind: "offset", parameter }, name: `${buffer.name}_offset`, type: "uint32" });
      for (const kind of ["blockOffset", "gridDim"] as const) {
        for (const axis of axes)
          words.push({ slot: { kind, axis }, name: `${kind}_${axisNames[axis]}`, type: "int32" });
      }
    }
    const slots = [...kernel.slots.filter((slot) => "buffer" in slot), ...words.map(({ slot }) => slot)];
    if (words.length === 0) return { slots, uniforms: { name: "", struct: [], binding: [] } };
    const [struct, name] = [names.global("Arguments"), names.global("args")];
    const members = names.members(words.map((word) => word.name));
    const fields = words.map(({ slot, type }, i): Parameter => {
      const stored = type === "bool" ? "uint32" : type;
      const value = convert(unit.embed(primary(`${name}.${members[i]}`), stored), type);
      if ("variable" in slot) unit.bind(slot.variable, unit.expression(value));
      else if ("axis" in slot) this.uniforms.set(`${slot.kind} ${slot.axis}`, value);
      else if (slot.kind === "offset")
        this.memory.offsets.set(
          required(arrays.find(({ parameter }) => parameter === slot.parameter)).buffer,
          value,
        );
      return [required(members[i]), typeName(stored)];
    });
    const binding = [`@group(0) @binding(0) var<uniform> ${name}: ${struct};`];
    return { slots, uniforms: { name, struct: this.syntax.struct(struct, fields), binding } };
  }

  private blockShape(): Lines {
    const { kernel, names } = this.unit;
    if (kernel.block) return [];
    this.blockNames = axisNames.map((axis) => names.global(`block_${axis}`));
    return this.blockNames.map(
      (name, axis) => `override ${name}: i32 = ${(this.purpose.block ?? defaultBlock)[axis as Axis]};`,
    );
  }

  private dynamicShared(region: Region): Lines {
    const { memory, purpose } = this;
    const size = region.element ? sizeOf(region.element) : 4;
    const declare = (length: number | string): string =>
      `var<workgroup> ${memory.nameOf(region)}: ${memory.typeOf(region, length)};`;
    if (purpose.device) return [declare(Math.max(1, alignUp(purpose.sharedBytes ?? 0, size) / size))];
    const limit = this.unit.names.global("max_shared_bytes");
    return [
      "// At least the shared_bytes of every launch.",
      `override ${limit}: i32 = 4096;`,
      declare(`(${limit} + ${size - 1}) / ${size}`),
    ];
  }

  private binding(region: Region, index: number): Lines {
    const { memory } = this;
    const [{ element, at }] = region.buffers;
    const packed =
      region.element || this.purpose.device
        ? []
        : comment(`The bytes of an array of ${printType(element)}, padded to whole words.`);
    const variable = `var<storage, ${region.written ? "read_write" : "read"}> ${memory.nameOf(region)}`;
    return from([at], [...packed, `@group(0) @binding(${index}) ${variable}: ${memory.typeOf(region)};`]);
  }

  /** An automatic layout leaves out what the code never names, and a bind group must then do the same. */
  private keepBindings(storage: readonly Region[], uniforms: string, body: Lines): Lines {
    if (this.purpose.device) return [];
    const { kernel } = this.unit;
    const used = new Set(bodiesOf(kernel).flatMap((body) => [...buffersIn(body)]));
    const unused = storage
      .filter(({ buffers }) => !used.has(buffers[0]))
      .map((region) => this.memory.nameOf(region));
    // An access names its extents whether or not they are printed, so only the text can tell.
    const use = new RegExp(`^(?!\\s*//).*(?<![\\w.])${uniforms}\\.`);
    const readsArguments = from([], body).some(({ text }) => use.test(text));
    return [...(uniforms && !readsArguments ? [uniforms] : []), ...unused].map((name) => `_ = &${name};`);
  }

  private notes(storage: readonly Region[]): string[] {
    const { block, sites } = this.unit.kernel;
    return [
      "Binding 0 holds the other arguments, 4 bytes each. Each array has a binding of its own, and none may overlap.",
      `Dispatch the grid as workgroups${block ? "" : ", with the block's shape in the overrides"}.`,
      ...(sites.length > 0 ? reportNotes(sites, storage.length) : []),
    ];
  }
}

export const wgsl: Target = {
  reserved: wgslNames,
  prepare: prepareWgsl,
  dialect: (unit, purpose) => new Wgsl(unit, purpose),
};
