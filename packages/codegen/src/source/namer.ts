/** The one place where names become identifiers, for every target. */

export interface ReservedNames {
  /** Keywords, macros, and whatever generated code itself refers to. */
  readonly everywhere: (name: string) => boolean;
  /** What the language declares, and a local variable may hide. */
  readonly atFileScope?: (name: string) => boolean;
}

const greek =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega".split(
    " ",
  );
const longestName = 64;

function spell(character: string): string {
  const lower = character.toLowerCase();
  const letter = greek[(lower.codePointAt(0) ?? 0) - 0x3b1];
  if (letter) return `${lower === character ? letter : letter.charAt(0).toUpperCase() + letter.slice(1)}_`;
  return /[\p{L}\p{N}]/u.test(character) ? `u${character.codePointAt(0)?.toString(16)}_` : "_";
}

/** ASCII, with none of the underscores that C++ and WGSL keep for themselves. */
function identifier(text: string): string {
  const name = text
    .normalize("NFKD")
    .replaceAll(/\p{M}/gu, "")
    .replaceAll(/\W/gu, spell)
    .slice(0, longestName)
    .replaceAll(/_+/g, "_")
    .replaceAll(/^_|_$/g, "");
  return /^[a-z]/i.test(name) ? name : name ? `value_${name}` : "value";
}

/** No name ever hides another, so code may refer to any that is in scope. */
export class Namer {
  private readonly reserved: ReservedNames;
  private readonly globals = new Set<string>();
  private readonly everLocal = new Set<string>();
  private visible = new Set<string>();
  private current: string[] = [];

  constructor(reserved: ReservedNames) {
    this.reserved = reserved;
  }

  global(text: string): string {
    const name = this.choose(
      text,
      (candidate) => this.globals.has(candidate) || this.everLocal.has(candidate),
      true,
    );
    this.globals.add(name);
    return name;
  }

  /** It is free again when the innermost `scope` ends. */
  local(text: string): string {
    const name = this.choose(text, (candidate) => this.globals.has(candidate) || this.visible.has(candidate));
    this.visible.add(name);
    this.everLocal.add(name);
    this.current.push(name);
    return name;
  }

  scope<T>(build: () => T): T {
    const outer = this.current;
    this.current = [];
    const result = build();
    for (const name of this.current) this.visible.delete(name);
    this.current = outer;
    return result;
  }

  /** The scope of a function that is written in the middle of another. */
  apart<T>(build: () => T): T {
    const outer = this.visible;
    this.visible = new Set();
    const result = this.scope(build);
    this.visible = outer;
    return result;
  }

  /** The fields of one struct, which need differ only from each other. */
  members(texts: readonly string[]): string[] {
    const names: string[] = [];
    for (const text of texts)
      names.push(this.choose(text, (name) => names.includes(name) || this.globals.has(name)));
    return names;
  }

  private choose(text: string, taken: (name: string) => boolean, atFileScope = false): string {
    const stem = identifier(text);
    const reserved = (name: string): boolean =>
      this.reserved.everywhere(name) || (atFileScope && this.reserved.atFileScope?.(name) === true);
    const first = reserved(stem) ? `${stem}_` : stem;
    for (let count = 1; ; count++) {
      const numbered = `${stem}_${count}`;
      const name = count === 1 ? first : reserved(numbered) ? `${numbered}_` : numbered;
      if (!taken(name)) return name;
    }
  }
}

/** A test for any of these words, each a regular expression. No word may match a name that ends in `_`. */
export function anyOf(...lists: readonly string[]): (name: string) => boolean {
  const pattern = new RegExp(`^(?:${lists.join(" ").trim().split(/\s+/).join("|")})$`);
  return (name) => pattern.test(name);
}
