/**
 * Without mask registers, LLVM keeps a vector of bool as bytes wherever it crosses a branch, and packs and unpacks it
 * at every use. This pass gives each such value a twin with a whole lane of ones or zeros, as the compare instructions
 * make them, does all logic on the twins, and leaves the bool as a test of the twin's sign, which costs nothing.
 */
import { required } from "@warploom/ir";
import type { MappedText } from "../source-map.ts";

type Bits = 32 | 64;

/** The width of the comparisons and selections that run most often, which spares them a conversion. */
function commonestWidth(text: string, lanes: number): Bits {
  const use = new RegExp(`(?:cmp \\w+|i1> \\S+,) <${lanes} x (?:(i64|double)|i32|float)>`);
  const loops: string[] = [];
  let balance = 0;
  for (const line of text.split("\n")) {
    if (/^loop\.\d+:$/.test(line)) loops.push(`  br label %${line.slice(0, -1)}`);
    else if (line === loops.at(-1)) loops.pop();
    const match = use.exec(line);
    if (match) balance += (match[1] ? 1 : -1) * 8 ** loops.length;
  }
  return balance > 0 ? 64 : 32;
}

export function widenMasks({ text, origins }: MappedText, lanes: number): MappedText {
  const bits = commonestWidth(text, lanes);
  const [mask, wide] = [`<${lanes} x i1>`, `<${lanes} x i${bits}>`];
  const real = `<${lanes} x ${bits === 32 ? "float" : "double"}>`;
  const fence = `${real} @llvm.arithmetic.fence.v${lanes}f${bits}`;
  const ones = `<${Array<string>(lanes).fill(`i${bits} -1`).join(", ")}>`;
  const twin = (operand: string): string => (operand.startsWith("%") ? `${operand}.wide` : operand);
  const logic = new RegExp(`^(and|or|xor) ${mask} (\\S+), (\\S+)$`);
  const choice = new RegExp(`^select (i1|${mask}) (\\S+), ${mask} (\\S+), ${mask} (\\S+)$`);
  const comparison = new RegExp(`^[if]cmp \\w+ <${lanes} x `);
  const otherMask = new RegExp(` to ${mask}$|^shufflevector <\\d+ x i1>.*, <${lanes} x i32> `);

  /** The instructions that define the twin of a register, if it holds a mask. */
  const twinOf = (name: string, instruction: string): string[] | undefined => {
    const [, op, a = "", b = ""] = logic.exec(instruction) ?? [];
    if (op) return [`${twin(name)} = ${op} ${wide} ${twin(a)}, ${twin(b)}`];
    const [, testType, test = "", then = "", otherwise = ""] = choice.exec(instruction) ?? [];
    if (testType === "i1")
      return [`${twin(name)} = select i1 ${test}, ${wide} ${twin(then)}, ${wide} ${twin(otherwise)}`];
    if (testType) {
      return [
        `${name}.not = xor ${wide} ${twin(test)}, ${ones}`,
        `${name}.then = and ${wide} ${twin(test)}, ${twin(then)}`,
        `${name}.else = and ${wide} ${name}.not, ${twin(otherwise)}`,
        `${twin(name)} = or ${wide} ${name}.then, ${name}.else`,
      ];
    }
    if (!comparison.test(instruction) && !otherMask.test(instruction)) return undefined;
    const extend = [`${name}.bool = ${instruction}`, `${name}.ones = sext ${mask} ${name}.bool to ${wide}`];
    if (instruction.startsWith("shufflevector"))
      return [...extend, `${twin(name)} = freeze ${wide} ${name}.ones`];
    // The fence makes no code. It keeps LLVM from seeing that the twin could be narrowed again.
    return [
      ...extend,
      `${name}.real = bitcast ${wide} ${name}.ones to ${real}`,
      `${name}.fenced = call ${fence}(${real} ${name}.real)`,
      `${twin(name)} = bitcast ${real} ${name}.fenced to ${wide}`,
    ];
  };
  const signOf = (name: string): string => `${name} = icmp slt ${wide} ${twin(name)}, zeroinitializer`;

  const result: { lines: string[]; origins: MappedText["origins"][number][] } = { lines: [], origins: [] };
  /** The masks of a block's phis, which must wait for the last of them. */
  const joined: string[] = [];
  text.split("\n").forEach((line, index) => {
    const add = (...lines: string[]): void => {
      result.lines.push(...lines);
      result.origins.push(...lines.map(() => required(origins[index])));
    };
    const indent = (instruction: string): string => `  ${instruction}`;
    const [, name = "", instruction = ""] = /^ {2}(%\S+) = (.*)$/.exec(line) ?? [];
    if (!instruction.startsWith("phi ")) add(...joined.splice(0).map(signOf).map(indent));
    if (instruction.startsWith(`phi ${mask} `)) {
      joined.push(name);
      add(`  ${twin(name)} = ${instruction.replace(mask, wide).replace(/(?<=\[ )[^,]+/g, twin)}`);
      return;
    }
    const lines = name ? twinOf(name, instruction) : undefined;
    add(...(lines ? [...lines, signOf(name)].map(indent) : [line]));
  });
  return { text: `${result.lines.join("\n")}declare ${fence}(${real})\n`, origins: [...result.origins, []] };
}
