export function spanInWords(spanS: number): string {
  const size = Math.abs(spanS)
  if (size < 600) return `${size.toFixed(size < 0.95 ? 2 : 1)} s`
  return size < 2 * 86400 ? `${(size / 3600).toFixed(1)} hours` : `${(size / 86400).toFixed(1)} days`
}
