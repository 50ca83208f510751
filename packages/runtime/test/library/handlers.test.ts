import ndarray from "ndarray";
import { describe, expect, onTestFinished, test } from "vitest";
import { registerArgHandler, registerNdarray, type ArgHandler } from "../../src/library.ts";
import { devices, floats, kernelNamed, refusal } from "./kernels.ts";

class Series {
  values: number[];
  writes = 0;

  constructor(...values: number[]) {
    this.values = values;
  }
}
class Gain {
  readonly factor = 3;
}

const series: ArgHandler<Series, Float32Array> = {
  toArgument: ({ values }) => Float32Array.from(values),
  writeBack(value, array) {
    value.values = [...array];
    value.writes++;
  },
};
const gain: ArgHandler<Gain, number> = { toArgument: ({ factor }) => factor };
const two = { grid: 1, block: 2 };

test.each(["bump", "typed_bump"])("%s takes a registered object and writes it back", async (name) => {
  onTestFinished(registerArgHandler(Series, series));
  const x = new Series(1, 2);
  await (await kernelNamed(name)).launch(two, x);
  expect(x.values).toEqual([2, 3]);
});

test("extensions work beside global handlers, and only written arguments go back", async () => {
  onTestFinished(registerArgHandler(Series, series));
  const scale = await kernelNamed("scale", { extensions: [{ types: [Gain], handler: gain }] });
  const [x, out] = [new Series(1, 2), new Series(0, 0)];
  await scale.launch(two, new Gain(), x, out);
  expect([out.values, out.writes, x.writes]).toEqual([[3, 6], 1, 0]);
  const plain = (await kernelNamed("scale")).launch(two, new Gain(), x, out);
  expect(await refusal(plain)).toMatch(/argument a: .* this is Gain\. registerArgHandler/);
});

test("a handler and an extension cannot both claim an argument", async () => {
  onTestFinished(registerArgHandler(Series, series));
  const bump = await kernelNamed("bump", { extensions: [{ types: [Series], handler: series }] });
  expect(await refusal(bump.launch(two, new Series(1, 2)))).toMatch(/^bad-handler: Both .* argument x/);
});

test("a second handler for a type is refused, and registers none of its types", async () => {
  onTestFinished(registerArgHandler(Series, series));
  const both = () => registerArgHandler<object, number>([Gain, Series], { toArgument: () => 1 });
  expect(await refusal(both)).toMatch(/Series has a handler already/);
  onTestFinished(registerArgHandler(Gain, gain));
});

test("one object passed twice is converted once, so no write to it is lost", async () => {
  onTestFinished(registerArgHandler(Series, series));
  const x = new Series(0, 0);
  await (await kernelNamed("write_then_read")).launch({ grid: 1, block: 1 }, x, x);
  expect([x.values, x.writes]).toEqual([[2, 2], 1]);
});

describe.each(devices)("ndarray on %s", (device) => {
  test("views are written in place, over typed and plain arrays", async () => {
    onTestFinished(registerNdarray(ndarray));
    const cells = await kernelNamed("number_cells");
    for (const data of [floats(7, 7, 7, 7, 7, 7), [7, 7, 7, 7, 7, 7]]) {
      const view = ndarray(data, [2, 3]).lo(0, 1).transpose(1, 0).step(-1, 1);
      await cells.launch({ grid: 1, block: [2, 2], device }, view);
      expect([...data]).toEqual([7, 10, 0, 7, 11, 1]);
    }
  });

  test("views of one plain array overlap as they do on the host", async () => {
    onTestFinished(registerNdarray(ndarray));
    const data = [0, 0, 0];
    const kernel = await kernelNamed("write_then_read");
    await kernel.launch({ grid: 1, block: 1, device }, ndarray(data), ndarray(data).hi(1));
    expect(data).toEqual([2, 2, 0]);
  });
});
