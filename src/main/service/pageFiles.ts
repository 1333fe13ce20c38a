import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'

/** Nothing inline, nothing evaluated, nothing from anywhere else. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

export const SAFE_HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
}

const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

/** Plain names, at most one folder deep: no path can lead out of the page's folder. */
const PAGE_FILE = /^(assets\/)?[\w-][\w.-]*$/

/** A file of the built page, as both doors hand it out. `path` is relative, and empty for the page itself. */
export async function readPageFile(folder: string, path: string) {
  const name = path || 'index.html'
  const type = TYPES[extname(name)]
  if (!type || !PAGE_FILE.test(name)) return undefined
  const body = await readFile(join(folder, name)).catch(() => undefined)
  return body && { body, headers: { ...SAFE_HEADERS, 'Content-Type': type } }
}
