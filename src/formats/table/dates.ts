export type DateOrder = 'dmy' | 'mdy';

const months = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const datePattern =
  /^(?:(\d{1,4}|[a-z]{3,9})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{4}|\d{1,2})|(\d{1,2})([a-z]{3})(\d{4}))(?:(?:t|[ ,]+)(.+))?$/i;
const clockPattern = /^(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?$/i;
const zonePattern = /\s*(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d):?(\d\d)?)$/i;

/** Seconds in `h:mm` or `h:mm:ss`; NaN for other text. */
export function parseClock(text: string): number {
  const match = clockPattern.exec(text);
  if (!match) return NaN;
  const [, hours, minutes, seconds = '0', half] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + Number(seconds.replace(',', '.'));
}

function timeOfDay(text: string): number {
  const zone = zonePattern.exec(text);
  const offset = zone?.[1] ? Number(`${zone[1]}1`) * (3600 * Number(zone[2]) + 60 * Number(zone[3] ?? 0)) : 0;
  const seconds = parseClock(text.slice(0, zone?.index).replace(/^(\d\d)(\d\d)$/, '$1:$2'));
  return seconds <= 86_400 ? seconds - offset : NaN;
}

/**
 * Seconds since 1970, or NaN. A time without a zone counts as UTC, so that the machine's zone never matters.
 * `order` settles only dates such as 01/02/2024; those with dots always have the day first.
 */
export function parseDate(text: string, order: DateOrder): number {
  const match = text.length < 64 && datePattern.exec(text.replace(/\s/g, ' '));
  if (!match) return NaN;
  const [first, second, third] = match[1] ? match.slice(1, 4) : match.slice(4, 7);
  const isName = (part: string): boolean => /^\D/.test(part);
  let [day, month, year] = [first, second, third];
  if (/^\d{4}$/.test(first)) [year, day] = [first, third];
  else if (isName(first) || (order === 'mdy' && !isName(second) && !/^\d+\./.test(text)))
    [month, day] = [first, second];
  if (year.length === 2) year = `${Number(year) < 69 ? 20 : 19}${year}`;
  const monthIndex = isName(month) ? months.indexOf(month.slice(0, 3).toLowerCase()) : Number(month) - 1;
  const date = new Date(Date.UTC(Number(year), monthIndex, Number(day)));
  if (year.length !== 4 || date.getUTCMonth() !== monthIndex || date.getUTCDate() !== Number(day)) return NaN;
  return date.getTime() / 1000 + (match[7] ? timeOfDay(match[7]) : 0);
}

export function isDate(text: string): boolean {
  return !Number.isNaN(parseDate(text, 'dmy')) || !Number.isNaN(parseDate(text, 'mdy'));
}

export function hasZone(text: string): boolean {
  return text.includes(':') && zonePattern.test(text);
}
