import { DiagnosticError, kernelFromSource, openDevice, type KernelOptions } from "../../src/library.ts";

const source = `
from numba import cuda, float32

@cuda.jit
def scale(a, x, out):
    i = cuda.grid(1)
    if i < out.size:
        out[i] = a * x[i]

@cuda.jit("void(float32[:])")
def typed_bump(x):
    x[cuda.grid(1)] += 1

@cuda.jit
def bump(x):
    x[cuda.grid(1)] += 1

@cuda.jit
def number_cells(out):
    row, column = cuda.grid(2)
    out[row, column] = 10 * row + column

@cuda.jit
def write_then_read(a, b):
    a[0] = 1
    b[0] = 2
    a[1] = a[0]

@cuda.jit
def churn(rounds, out):
    value = 1
    for _ in range(rounds):
        value = (value * value + 7) % 1000003
    out[0] = value
`;

export const kernelNamed = (kernel: string, options: KernelOptions = {}) =>
  kernelFromSource(source, { kernel, ...options });

/** The simulator, and the default device where that is another. */
export const devices = [...new Set(["sim", (await openDevice()).id])];

export const floats = (...values: number[]) => Float32Array.from(values);

/** The first diagnostic of work that must fail, as `code: message`. */
export async function refusal(work: Promise<unknown> | (() => unknown)): Promise<string> {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    return `${error.diagnostics[0]!.code}: ${error.diagnostics[0]!.message}`;
  }
  throw new Error("It was not refused.");
}
