/** Reads `X-Arguslog-Auth: Arguslog DSN <key>`. */
export function arguslogKey(header: string | undefined): string | undefined {
  return header && /^Arguslog\s+DSN\s+(\S+)$/i.exec(header.trim())?.[1];
}
