/** Writes LLVM IR as text, and remembers where each line came from. */
import type { Origin, RealValue, ScalarName } from "@warploom/ir";
import type { MappedText } from "../source-map.ts";
import { globalName, literal, llvmType, typed, type Operand } from "./values.ts";

interface Line {
  text: string;
  readonly origins: readonly Origin[];
}

export class ModuleBuilder {
  private readonly globals = new Map<string, string>();
  private readonly functions = new Map<string, FunctionBuilder>();

  /** Text outside any function, such as a declaration or a constant. The first text given for a key stays. */
  global(key: string, text = key): void {
    if (!this.globals.has(key)) this.globals.set(key, text);
  }

  /** Defines a function unless one has that name already. `header` is all that comes before its brace. */
  define(name: string, header: string, build: (fn: FunctionBuilder) => void): void {
    if (this.functions.has(name)) return;
    const fn = new FunctionBuilder(this, header);
    this.functions.set(name, fn);
    build(fn);
  }

  finish(): MappedText {
    const plain = (text: string): Line[] => text.split("\n").map((part) => ({ text: part, origins: [] }));
    const lines = [
      ...[...this.functions.values()].flatMap((fn) => [...fn.finish(), ...plain("")]),
      ...[...this.globals.values()].flatMap(plain),
      ...plain(""),
    ];
    return { text: lines.map(({ text }) => text).join("\n"), origins: lines.map(({ origins }) => origins) };
  }
}

export class FunctionBuilder {
  readonly module: ModuleBuilder;
  /** The places that the next lines come from, the statement's first. */
  origins: readonly Origin[] = [];
  /** The flags of float arithmetic. */
  floatFlags = "contract";
  /** The label of the block being written. */
  block = "entry";
  private readonly header: string;
  private readonly prologue: Line[] = [];
  private lines: Line[] = [];
  /** The runs of lines, which `suspend` cuts so that it can add to an earlier one. */
  private readonly runs = [this.lines];
  /** The results of `pure` instructions that dominate the next line, and their order. */
  private readonly available = new Map<string, string>();
  private readonly availableOrder: string[] = [];
  private count = 0;

  constructor(module: ModuleBuilder, header: string) {
    this.module = module;
    this.header = header;
  }

  /** A new name for a label or, after `%`, a register. The hint may be any text. */
  name(hint = "v"): string {
    return `${hint.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_")}.${this.count++}`;
  }

  /** An instruction with no result. */
  emit(instruction: string): void {
    this.lines.push({ text: `  ${instruction}`, origins: this.origins });
  }

  /** An instruction with a result, whose register it returns. */
  assign(instruction: string, hint?: string): string {
    const register = `%${this.name(hint)}`;
    this.emit(`${register} = ${instruction}`);
    return register;
  }

  /** As `assign`, but reuses the result of an equal instruction. See `scoped`. */
  pure(instruction: string, hint?: string): string {
    let register = this.available.get(instruction);
    if (!register) {
      register = this.assign(instruction, hint);
      this.available.set(instruction, register);
      this.availableOrder.push(instruction);
    }
    return register;
  }

  /** True unless code that always runs before this has asked with the same key. See `scoped`. */
  isFirst(key: string): boolean {
    if (this.available.has(key)) return false;
    this.available.set(key, key);
    this.availableOrder.push(key);
    return true;
  }

  /** Code that does not dominate what follows it, such as one side of a branch, must be written in here. */
  scoped<T>(write: () => T): T {
    const { length } = this.availableOrder;
    const result = write();
    for (const instruction of this.availableOrder.splice(length)) this.available.delete(instruction);
    return result;
  }

  /** An instruction at the top of the function, such as an `alloca`. */
  hoist(instruction: string, hint?: string): string {
    const register = `%${this.name(hint)}`;
    this.prologue.push({ text: `  ${register} = ${instruction}`, origins: [] });
    return register;
  }

  /** A line whose instruction is known only later, such as the phi of a loop. */
  reserve(): (instruction: string) => void {
    const line = { text: "", origins: this.origins };
    this.lines.push(line);
    return (instruction) => (line.text = `  ${instruction}`);
  }

  /** Leaves the block unfinished. The result adds to it later, and gives its label. */
  suspend(): (write: () => void) => string {
    const { block, lines } = this;
    this.runs.push((this.lines = []));
    return (write) => {
      const current = { block: this.block, lines: this.lines };
      Object.assign(this, { block, lines });
      this.scoped(write);
      Object.assign(this, current);
      return block;
    };
  }

  /** Returns a function that takes back every line written since, but for those hoisted. */
  checkpoint(): () => void {
    const { block, lines } = this;
    const [runCount, lineCount] = [this.runs.length, lines.length];
    return () => {
      this.runs.length = runCount;
      lines.length = lineCount;
      Object.assign(this, { block, lines });
    };
  }

  label(name: string): void {
    this.lines.push({ text: `${name}:`, origins: [] });
    this.block = name;
  }

  jump(label: string): void {
    this.emit(`br label %${label}`);
  }

  branch(test: string, then: string, otherwise: string, likely = false): void {
    if (likely) this.module.global(`!900 = !{!"branch_weights", i32 2000, i32 1}`);
    this.emit(`br i1 ${test}, label %${then}, label %${otherwise}${likely ? ", !prof !900" : ""}`);
  }

  /** Declares a function, and gives the instruction that calls it. Each argument is its type and its text. */
  callText(
    result: string,
    name: string,
    args: readonly (readonly [string, string])[],
    attributes = "",
  ): string {
    const callee = `${result} ${globalName(name)}`;
    this.module.global(
      name,
      `declare ${callee}(${args.map(([type]) => type).join(", ")}) ${attributes}`.trim(),
    );
    return `call ${callee}(${args.map((arg) => arg.join(" ")).join(", ")})`;
  }

  /** Calls an intrinsic or an external function that has no effects. */
  call(name: string, type: ScalarName, args: readonly Operand[], lanes = args[0]?.lanes ?? 1): Operand {
    const list = args.map((arg) => [llvmType(arg.type, arg.lanes), arg.text] as const);
    const attributes = name.startsWith("llvm.") ? "" : "nounwind readnone willreturn";
    return { type, lanes, text: this.pure(this.callText(llvmType(type, lanes), name, list, attributes)) };
  }

  splat(value: Operand, lanes: number): Operand {
    if (value.lanes === lanes) return value;
    if (["0", "0.0", "false"].includes(value.text)) return { ...value, lanes, text: "zeroinitializer" };
    const type = llvmType(value.type, lanes);
    const first = this.pure(`insertelement ${type} poison, ${typed(value)}, i32 0`);
    const text = this.pure(
      `shufflevector ${type} ${first}, ${type} poison, <${lanes} x i32> zeroinitializer`,
    );
    return { ...value, lanes, text };
  }

  /** A constant with the type and the lanes of another operand. */
  like(other: Pick<Operand, "type" | "lanes">, value: RealValue): Operand {
    return this.splat(literal(value, other.type), other.lanes);
  }

  finish(): Line[] {
    const plain = (text: string): Line => ({ text, origins: [] });
    const body = [...this.prologue, ...this.runs.flat()].filter(({ text }) => text !== "");
    return [plain(`${this.header} {`), plain("entry:"), ...body, plain("}")];
  }
}
