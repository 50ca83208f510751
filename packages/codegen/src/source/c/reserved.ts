import { anyOf, type ReservedNames } from "../namer.ts";

const keywords = `
  alignas alignof and and_eq asm auto bitand bitor bool break case catch char char(8|16|32)_t class co_await
  co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete do
  double dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable
  namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast
  requires restrict return short signed sizeof static static_assert static_cast struct switch template this
  thread_local throw true try typedef typeid typename typeof union unsigned using virtual void volatile wchar_t while
  xor xor_eq defined main size_t printf linux unix i386`;

const mathCalls = `
  (sqrt|cbrt|exp|exp2|expm1|log|log2|log10|log1p|a?(sin|cos|tan)h?|atan2|erfc?|[tl]gamma|floor|ceil|trunc|rint|hypot)f?
  (copysign|fmod|remainder|nextafter|fma|fabs|fmin|fmax|ldexp|pow)f? isnan isinf isfinite min max`;

/** Macros come in families, whose members differ from one system to the next. */
const families = (prefixes: string): string => `(${prefixes.trim().split(/\s+/).join("|")})_\\w*[^_]`;

const commonMacros = `NULL NAN INFINITY MAXFLOAT (S?CHAR|U?(CHAR|SHRT|INT|L?LONG))_(MIN|MAX|BIT|WIDTH) ${families("M FLT DBL FP HUGE")}`;

const cppMacros = `
  EOF BUFSIZ NZERO NFDBITS SNAN\\w*[^_] SNAN CUDARTAPI CUDARTAPI_CDECL NDEBUG assert errno stdin stdout stderr
  math_errhandling W(NOHANG|UNTRACED|STOPPED|EXITED|CONTINUED|NOWAIT|EOF) [LP]_(tmpnam|ctermid|cuserid|tmpdir)
  [A-Z]\\w*_(MAX|MIN|WIDTH|ENDIAN) MAX_(CANON|INPUT) BYTE_ORDER PIPE_BUF CLOCKS_PER_SEC
  ${families("ADJ ATOMIC CLOCK CPU CU CUDA CUDART EXIT FD FE HIP LC MATH MOD PTHREAD RENAME SCHED SEEK STA TIME TIMER")}
  (cuda|hip)[A-Z]\\w*[^_]`;

export const cppNames: ReservedNames = {
  everywhere: anyOf(
    keywords,
    mathCalls,
    commonMacros,
    cppMacros,
    "threadIdx blockIdx blockDim gridDim warpSize dim3 abort std warploom atomic[A-Z][a-zA-Z]*",
  ),
};

const openclWords = `
  global local constant kernel generic uniform pipe half quad complex imaginary read_only write_only read_write
  vec_step (u?(char|short|int|long)|float|double|half|bool)(2|3|4|8|16)? u?intptr_t ptrdiff_t image[123]d\\w*_t
  (sampler|event|queue|ndrange|clk_event|reserve_id)_t barrier mem_fence popcount clz kernel_exec
  ${families("as atom atomic convert get cl CL CLK cles POCL LLVM IMG HALF memory")} CLANG_MAJOR`;

const openclFunctions = `
  a?(sin|cos|tan)pi atan2pi exp10 fdim fract frexp ilogb lgamma_r logb mad (max|min)mag modf nan pown powr remquo rootn
  round rsqrt sincos abs abs_diff (add|sub|mad)_sat r?hadd clamp ctz (mad|mul)(_hi|24) rotate upsample degrees mix radians
  step smoothstep sign cross dot (fast_)?(distance|length|normalize) is(not)?equal is(greater|less)(equal)?
  islessgreater isnormal is(un)?ordered signbit any all bitselect select shuffle2? prefetch wait_group_events
  (read|write)_mem_fence v(load|store)\\w*[^_] v(load|store) (read|write)_image\\w*[^_] to_(global|local|private)
  ${families("native half async work_group sub_group")}`;

export const openclNames: ReservedNames = {
  everywhere: anyOf(keywords, mathCalls, commonMacros, openclWords),
  atFileScope: anyOf(openclFunctions),
};
