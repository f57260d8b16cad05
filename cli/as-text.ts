/** A message may quote a chain. Its control characters must not drive the terminal, nor a new line pass for a record. */
export function asText(message: string): string {
  return message
    .replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`)
    .replace(/\n(?! {2})/g, "\n  ");
}
