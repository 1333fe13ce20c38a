const TIME = /(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?\s*(?:([AP])M)?\s*(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i
const BASIC_ISO = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')
const DATES = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})$/,
  /^(?<day>\d\d?)[- ](?<month>[a-z]{3})[a-z]*[- ](?<year>\d{4})$/,
  /^(?<month>[a-z]{3})[a-z]* (?<day>\d\d?),? (?<year>\d{4})$/,
]
const UNORDERED_DATE = /^\d\d?[-/.]\d\d?[-/.]\d{2,4}$/

function midnightS(date: string): number {
  const { year, month = '', day } = DATES.map((form) => form.exec(date)?.groups).find(Boolean) ?? {}
  if (year === undefined) return date === '' || UNORDERED_DATE.test(date) ? 0 : NaN
  return Date.UTC(Number(year), (MONTHS.indexOf(month) + 1 || Number(month)) - 1, Number(day)) / 1000
}

/**
 * Seconds since 1970 of a date and time, UTC unless it says otherwise. With no date, or one whose day and month
 * could be either way round, seconds since midnight. NaN if it is neither.
 */
export function parseClockTime(cell: string): number {
  // pandas writes a time since the start as "0 days 00:00:01".
  const text = cell
    .trim()
    .replace(BASIC_ISO, '$1-$2-$3T$4:$5:$6')
    .replace(/^0 days /, '')
  const match = text.length < 60 ? TIME.exec(text) : null
  if (!match) return NaN
  const [, hour, minute, second, fraction = '0', half, sign, zoneHours = 0, zoneMinutes = 0] = match
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hour)
  const zoneS = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes))
  const date = text
    .slice(0, match.index)
    .replace(/[T _,]+$/, '')
    .toLowerCase()
  const whole = midnightS(date) + hours * 3600 + Number(minute) * 60 + Number(second) - zoneS
  // As one number, so that it is rounded as the same time written in seconds would be.
  return whole < 0 ? whole + Number(`0.${fraction}`) : Number(`${whole}.${fraction}`)
}
