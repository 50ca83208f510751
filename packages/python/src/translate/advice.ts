/** The way round each part of Numba, NumPy and Python that a kernel cannot use here. */
const advice: readonly (readonly [RegExp, string])[] = [
  [/^cuda\.cg\b/, "Of cooperative groups, only this_grid().sync() is supported."],
  [/^cuda\.fp16\b|float16/, "Warploom has no 16-bit floats. Use float32."],

  [/^cuda\.(threadIdx|blockIdx|blockDim|gridDim)$/, "Add an axis: .x, .y or .z."],
  [
    /^np\.(zeros|ones|empty|full|array|arange|copy)/,
    "A kernel cannot allocate. Use cuda.local.array(shape, dtype), and fill it in a loop.",
  ],
  [/^(np\.)?random\b/, "Use xoroshiro128p_uniform_float32(states, index) from numba.cuda.random."],
  [
    /^(np\.)?(sum|prod|mean|any|all|dot|max|min|argm..|sort(ed)?|cumsum|linalg\.\w+)$/,
    "Write it as a loop over the elements.",
  ],
  [/^(range|enumerate|zip|reversed)$/, "Use it as what a for loop runs over."],
  [/^(list|dict|set|str|tuple)$/, "Use a tuple of numbers, or a cuda.local.array."],
];

export function adviceFor(path: string): string {
  return (
    advice.find(([pattern]) => pattern.test(path))?.[1] ??
    "Write it as a device function, or work it out on the host and pass the result as an argument."
  );
}
