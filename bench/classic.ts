/** The kernels of classic/kernels.py, typed as classic/cases.py launches them. */
import { required, type Dim3, type Program } from "@warploom/ir";
import { chooseKernel, loadFile } from "../packages/runtime/src/files.ts";
import { defineKernel, signatureTypes } from "../packages/runtime/src/launch/definition.ts";
import { inferProgram } from "../packages/runtime/src/launch/programs.ts";
import { fromRoot } from "../scripts/files.js";

export const classicFile = fromRoot("bench/classic/kernels.py");

const [line, square]: [Dim3, Dim3] = [
  [256, 1, 1],
  [16, 16, 1],
];
const launches: Readonly<Record<string, readonly [parameters: string, block: Dim3]>> = {
  saxpy: ["f4, f4[::1], f4[::1], f4[::1]", line],
  jacobi: ["f4[:, ::1], f4[:, ::1]", [32, 8, 1]],
  matmul: ["f4[:, ::1], f4[:, ::1], f4[:, ::1]", square],
  block_sum: ["f4[::1], f4[::1]", line],
  mandelbrot: ["i4, i4[:, ::1]", square],
  black_scholes: ["f4, f4, f4[::1], f4[::1], f4[::1], f4[::1]", line],
  nbody: ["f4[:, ::1], f4[:, ::1]", line],
  histogram: ["u1[::1], i4[::1]", line],
  transpose: ["f4[:, ::1], f4[:, ::1]", square],
  block_scan: ["i4[::1], i4[::1]", line],
};

export const classicNames = Object.keys(launches);

export function classicKernel(name: string): { program: Program; block: Dim3 } {
  const [parameters, block] = required(launches[name]);
  const definition = defineKernel(chooseKernel(loadFile(classicFile), name).document, name, {});
  return {
    program: inferProgram(definition, signatureTypes(definition, `void(${parameters})`), block).program,
    block,
  };
}
