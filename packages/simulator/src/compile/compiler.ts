import type { typed } from "@warploom/ir";
import { suspend, type Code, type Eval } from "../machine/code.ts";
import type { Launch } from "../machine/launch.ts";
import { Builder } from "./builder.ts";
import { compileExpression } from "./expressions.ts";
import { compileStatement } from "./statements.ts";

class Compiler extends Builder {
  expression(node: typed.Expr): Eval {
    const value = compileExpression(this, node);
    const inner = node.kind === "Propagate" ? node.call : "value" in node ? node.value : undefined;
    const repeated =
      typeof inner === "object" && inner.at.node === node.at.node && inner.at.output === node.at.output;
    if (this.frame.blame || repeated) return value;
    return this.launch.recorder.observed(value, node.at, node.type, this.loops);
  }

  block(statements: readonly typed.Stmt[]): void {
    const outer = this.statement;
    for (const statement of statements) {
      this.statement = statement;
      compileStatement(this, statement);
    }
    this.statement = outer;
  }
}

/** Turns the typed AST into closures, with the launch's checks built in. */
export function compile(launch: Launch): Code {
  const compiler = new Compiler(launch);
  compiler.block(launch.program.kernel.body);
  compiler.emit(() => (thread) => {
    thread.state = "finished";
    return suspend;
  });
  return compiler.finish();
}
