import { infer, parseType } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import { importModule } from "../src/index.ts";
import { diagnosticsOf, kernelsOf } from "./imported.ts";

const fill = (grid: string): string => `def fill(x):\n    x[${grid}(1)] = 1\n`;
const usual = kernelsOf(`from numba import cuda\n@cuda.jit\n${fill("cuda.grid")}`);
const storing = (value: string, above = ""): string =>
  `import numpy as np\nfrom numba import cuda\n${above}\n@cuda.jit\ndef fill(x):\n    x[0] = ${value}\n`;

describe("finding kernels", () => {
  test.each([
    ["an alias", `from numba import cuda as gpu\n@gpu.jit\n${fill("gpu.grid")}`],
    ["a full name", `import numba.cuda\n@numba.cuda.jit()\n${fill("numba.cuda.grid")}`],
    ["an alias of numba", `import numba as nb\n@nb.cuda.jit(cache=True)\n${fill("nb.cuda.grid")}`],
    ["names of their own", `from numba.cuda import jit as kernel, grid as g\n@kernel\n${fill("g")}`],
    ["a star", `from numba.cuda import *\n@jit\n${fill("grid")}`],
    ["numba_cuda_mlir", `from numba_cuda_mlir import cuda\n@cuda.jit\n${fill("cuda.grid")}`],
    [
      "a guarded import",
      `try:\n    from numba import cuda\nexcept ImportError:\n    cuda = None\n@cuda.jit\n${fill("cuda.grid")}`,
    ],
    ["a call of cuda.jit", `from numba import cuda\n${fill("cuda.grid")}kernel = cuda.jit(fill)`],
    ["a wrapper", `from numba import cuda\ndef gpu(f):\n    return cuda.jit(f)\n@gpu\n${fill("cuda.grid")}`],
    ["a wrapper from elsewhere", `from numba import cuda\nfrom lost import gpu\n@gpu\n${fill("cuda.grid")}`],
    [
      "a class",
      "from numba import cuda\nclass A:\n  @staticmethod\n  @cuda.jit\n  def fill(x):\n    x[cuda.grid(1)] = 1",
    ],
    [
      "a function that nothing calls",
      "def main():\n  from numba import cuda\n  @cuda.jit\n  def fill(x):\n    x[cuda.grid(1)] = 1",
    ],
  ])("under %s", (_, source) => {
    expect(kernelsOf(source)).toEqual(usual);
  });

  test("numba.roc has its own names for the same things", () => {
    const { copy } = kernelsOf(`
from numba import roc, float32
@roc.jit
def copy(x):
    cells = roc.shared.array(shape=64, dtype=float32)
    cells[roc.get_local_id(0)] = x[roc.get_global_id(0)]
    roc.barrier(roc.CLK_LOCAL_MEM_FENCE | roc.CLK_GLOBAL_MEM_FENCE)
    roc.atomic.add(x, 0, cells[0])`);
    expect(copy).toMatch(
      /shared\.array\(64, float32\)[^]*threadIdx\.x[^]*syncthreads\(\)[^]*atomic\.add\(x, 0, cells\[0\]\)/,
    );
  });

  test("a file with none says what to do", () => {
    expect(diagnosticsOf("def f(x):\n    return x")).toMatchObject([
      { code: "no-kernel", severity: "error" },
    ]);
  });
});

describe("values from outside the kernel", () => {
  test("a constant keeps its formula and its comment", () => {
    expect(kernelsOf(storing("AREA", "SIDE = 4  # In cells.\nAREA = SIDE * SIDE")).fill).toContain(
      "# In cells.\nSIDE = 4\nAREA = SIDE * SIDE\n",
    );
  });

  test.each([
    ["def twice(n):\n    return 2 * n\nN = twice(21)", "N = 42"],
    ["N = 0\nfor i in range(4):\n    N += i", "N = 6"],
    ["N = sum([k * k for k in range(4)])", "N = 14"],
    ["from numba import config\nif config.ENABLE_CUDASIM:\n    N = 4\nelse:\n    N = 16", "N = 16"],
  ])("%j is folded", (above, expected) => {
    expect(kernelsOf(storing("N", above)).fill).toContain(expected);
  });

  test.each([
    "import sys\nN = int(sys.argv[1])",
    "N = np.random.rand()",
    "N = np.zeros((0, 3))\ndef configure(path):\n    global N\n    N = np.load(path)",
    "import os\nN = 1\nif os.environ.get('BIG'):\n    N = 2",
    "N = 1\nwhile True:\n    N += 1",
    "N = 9 ** 9 ** 9 ** 9 if input() else 1",
  ])("%j makes a compile-time parameter", (above) => {
    const [kernel] = importModule(storing("N", above)).kernels;
    expect(kernel?.module?.constants.map(({ name, value }) => [name, value])).toEqual([["N", undefined]]);
  });

  test("a factory's argument is a parameter that can be filled in", () => {
    const source =
      "from numba import cuda\ndef make(size):\n  @cuda.jit\n  def fill(x):\n    x[0] = size\n  return fill";
    const module = importModule(source).kernels[0]!.module!;
    const argumentTypes = [parseType("float32[:]")];
    expect(infer(module, { argumentTypes }).diagnostics).toMatchObject([
      { code: "missing-constant", line: 5 },
    ]);
    expect(infer(module, { argumentTypes, constants: { size: "3" } }).program).toBeDefined();
  });

  test("neighbours give helpers and constants, even when they import each other", () => {
    const files: Record<string, string> = {
      "tools/__init__.py": "from .scale import *",
      "tools/scale.py":
        "import tools\nfrom numba import njit\nGAIN = 3\n@njit\ndef scale(v):\n    return v * GAIN",
    };
    const { fill: text } = kernelsOf(storing("scale(2)", "from tools import scale"), {
      readNeighbour: (path) => files[path],
    });
    expect(text).toMatch(/GAIN = 3[^]*def scale\(v\):\n {4}return v \* GAIN/);
  });

  test("a file deep in a package imports by the package's full name", () => {
    const helper = "from numba import njit\n@njit\ndef scale(v):\n    return v * 7";
    const { fill: text } = kernelsOf(storing("scale(2)", "from lab.tools import scale"), {
      readNeighbour: (path) => (path === `${"../".repeat(6)}lab/tools.py` ? helper : undefined),
    });
    expect(text).toContain("return v * 7");
  });

  test("a missing neighbour is named", () => {
    expect(diagnosticsOf(storing("scale(2)", "from tools import scale"))[0]?.message).toContain(
      "Put tools.py beside this file",
    );
  });
});

describe("what is not supported", () => {
  test.each([
    ["y = np.zeros(3)", "cuda.local.array"],
    ["y = [k for k in x]", "loop"],
    ["y = x.reshape(2, 2)", "loop"],
    ["y = cuda.fp16.hadd(x[0], x[1])", "float32"],
    ["y = np.random.rand()", "xoroshiro128p"],
    ["y = (z := 1)", "plain assignment"],
    ["with x: pass", "`if`"],
    ["y = x @ x", "loop"],
  ])("%s fails its own kernel, with its line and a way round", (statement, advice) => {
    const source = `import numpy as np\nfrom numba import cuda\n@cuda.jit\ndef bad(x):\n    ${statement}\n@cuda.jit\n${fill("cuda.grid")}`;
    const [bad, good] = importModule(source).kernels;
    expect(bad?.module).toBeUndefined();
    expect(bad?.diagnostics).toMatchObject([
      { code: "unsupported", line: 5, message: expect.stringContaining(advice) as string },
    ]);
    expect(good?.module).toBeDefined();
  });

  test("broken host code is skipped with a warning", () => {
    const source = `from numba import cuda\nprint "old"\n@cuda.jit\n${fill("cuda.grid")}`;
    expect(kernelsOf(source)).toEqual(usual);
    expect(diagnosticsOf(source)).toMatchObject([{ severity: "warning", line: 2 }]);
  });

  test("a mistake inside a NumPy function is reported at its call", () => {
    const module = importModule(storing("np.std(x)")).kernels[0]!.module!;
    expect(infer(module, { argumentTypes: [parseType("float32[:, :]")] }).diagnostics[0]).toMatchObject({
      line: 6,
    });
  });

  test("a signature must fit its function", () => {
    const source = `from numba import cuda\n@cuda.jit("void(f4[:], i4)")\n${fill("cuda.grid")}`;
    expect(diagnosticsOf(source)[0]?.message).toContain("lists 2 types, but fill has 1");
  });
});

describe("notebooks", () => {
  const notebook = (...cells: string[]): string =>
    JSON.stringify({
      cells: [
        { cell_type: "markdown", source: ["@cuda.jit\n", "def prose(x): pass"] },
        ...cells.map((cell) => ({ cell_type: "code", source: cell.split(/(?<=\n)/) })),
      ],
    });
  const options = { fileName: "lesson.ipynb" };

  test("magics and shell lines are skipped", () => {
    const cells = [
      "!pip install numba\n%matplotlib inline\nfrom numba import cuda\ncuda.jit?",
      "%%bash\nls -l",
      `%%time\n@cuda.jit\n${fill("cuda.grid")}t = %timeit -o fill[1, 1](x)`,
    ];
    expect(kernelsOf(notebook(...cells), options)).toEqual(usual);
    expect(diagnosticsOf(notebook(...cells), options)).toEqual([]);
  });

  test("a diagnostic names the cell", () => {
    const [problem] = diagnosticsOf(notebook("x = 1", storing("np.zeros(3)")), options);
    expect(problem?.message).toContain("(code cell 2, line 6)");
  });

  test("one that is cut short is refused", () => {
    expect(diagnosticsOf(notebook("x = 1").slice(0, -3), options)[0]?.message).toContain("not valid JSON");
  });
});
