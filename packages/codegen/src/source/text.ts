/** The only two ways in which a user's text, other than a name, gets into generated code. */

/** Each line stays a comment: none can end early, join the next line, or hide what follows by its direction. */
export function comment(text: string | undefined): string[] {
  if (!text?.trim()) return [];
  return text.split(/\r\n|[\n\r\v\f\u0085\u2028\u2029]/).map((line) => {
    const visible = line.replaceAll(/[\p{Cc}\p{Cf}\p{Cs}]/gu, " ").trimEnd();
    // A backslash, or its trigraph, at the end of a line would carry the comment over the next one.
    return `// ${/(\\|\?\?\/)$/.test(visible) ? `${visible} .` : visible}`.trimEnd();
  });
}

/** The inside of a C string that `printf` prints as this text. */
export function formatText(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte === 0 ? 32 : byte);
    if (character === "%") return "%%";
    if ('"\\?'.includes(character)) return `\\${character}`;
    return /[ -~]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  }).join("");
}
