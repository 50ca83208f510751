/** Run ahead of the tests, this takes their one slow set-up out of their way. */
import { setUpLlvmBindings } from "./set-up-llvm-bindings.ts";

console.log(
  setUpLlvmBindings() ? "llvm-bindings is built." : "LLVM 14 is missing, so llvm-bindings is not built.",
);
