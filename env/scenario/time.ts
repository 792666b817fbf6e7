import { InputError } from "../../runtime/errors.js";
import { excerpt } from "./text.js";

export const MS_PER_HOUR = 3_600_000;
export const MS_PER_DAY = 86_400_000;
export const TIME_ADVICE = "Write an ISO 8601 time from 1957 to 2199, such as 2026-05-30T12:00:00Z.";

const DATE = /(?<year>\d{4})-(?:(?<month>\d\d)-(?<day>\d\d)|(?<dayOfYear>\d{3}))/;
const CLOCK = /(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?))?/;
const ZONE = /Z|UTC|GMT|(?<sign>[+-])(?<zoneHour>[01]\d)(?::?(?<zoneMinute>[0-5]\d))?/;
const ISO_TIME = new RegExp(`^${DATE.source}(?:[T ]${CLOCK.source})?(?: ?(?:${ZONE.source}))?$`, "i");

/** An ISO 8601 time as a Unix time, in UTC unless it names a zone. `Date.parse` would take the machine's. */
export function timeMsOf(text: string): number | undefined {
  const parts = ISO_TIME.exec(text.trim())?.groups;
  if (!parts) return undefined;
  const part = (name: string): number => Number(parts[name]?.replace(",", ".") ?? 0);
  const month = parts.month ? part("month") - 1 : 0;
  const date = new Date(Date.UTC(part("year"), month, part("day") + part("dayOfYear")));
  const isDate = date.getUTCFullYear() === part("year") && (!parts.month || date.getUTCMonth() === month);
  const isClock = part("hour") < 24 && part("minute") < 60 && part("second") < 61;
  if (!isDate || !isClock || part("year") < 1957 || part("year") > 2199) return undefined;
  const zoneMinutes = (parts.sign === "-" ? -1 : 1) * (60 * part("zoneHour") + part("zoneMinute"));
  return date.getTime() + 60_000 * (60 * part("hour") + part("minute") - zoneMinutes) + 1000 * part("second");
}

export function parseTimeMs(text: string): number {
  const timeMs = timeMsOf(text);
  if (timeMs === undefined) throw new InputError(`time: ${excerpt(text)} is not a time. ${TIME_ADVICE}`);
  return timeMs;
}

export function formatTime(timeMs: number): string {
  return new Date(timeMs).toISOString().replace(".000Z", "Z");
}
