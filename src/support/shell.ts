/** One word of a POSIX shell command, whatever it holds. */
export function posixWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

/** Backslashes before a quote are doubled, as programs on Windows read their arguments. */
function inQuotes(text: string): string {
  return (
    text &&
    `"${text.replaceAll(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + quote + quote)}"`
  );
}

/** cmd.exe expands %NAME% even within quotes, and heeds the caret that prevents it only outside them. */
function cmdWord(text: string): string {
  return /^[\w+:./\\-]+$/.test(text) ? text : text.split('%').map(inQuotes).join('^%') || '""';
}

/** One word of a command that is printed for the user to paste: into cmd.exe on Windows, else into a POSIX shell. */
export function shellWord(text: string): string {
  return process.platform === 'win32' ? cmdWord(text) : posixWord(text);
}
