import type { TrackOptions } from "./options.ts";

export type DateOrder = NonNullable<TrackOptions["dates"]>;

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const CLOCK = String.raw`(?<hour>\d{1,3}):(?<minute>[0-5]\d)(?::(?<second>(?:[0-5]\d|60)(?:[.,]\d+)?))?(?: ?(?<half>[ap])\.?m\.?)?`;
const ZONE = String.raw`(?<zone> ?(?:Z|UTC|GMT)?(?: ?(?<sign>[+-])(?<hours>\d\d?)(?::?(?<minutes>\d\d))?)?)`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;

/** `first` and `other` are the day and the month, in an order that the text does not tell. */
const DAYS = [
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)`,
  String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.${YEAR}`,
  String.raw`(?<first>\d\d?)[-/](?<other>\d\d?)[-/]${YEAR}`,
  String.raw`${WEEKDAY}(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- ](?<name>[a-z]{3,9})\.?,?[- ]${YEAR}`,
  String.raw`${WEEKDAY}(?<name>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? ${YEAR}`,
];
const FORMS = [
  ...DAYS.map((day) => `${day}(?:(?:T|,? +|_)${CLOCK}${ZONE})?`),
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)T(?<hour>\d\d)(?<minute>[0-5]\d)(?<second>[0-5]\d(?:\.\d+)?)${ZONE}`,
  CLOCK + ZONE,
].map((form) => new RegExp(`^${form}$`, "i"));

type Fields = Readonly<Record<string, string | undefined>>;

/** A date, a time of day, or both. */
export interface Moment {
  /** A date may be read in either order. Each is milliseconds since 1970, or NaN if there is no such day. */
  readonly times: Readonly<Record<DateOrder, number>>;
  /** Moments of different kinds cannot be compared. */
  readonly kind: "a date" | "a date with a time zone" | "a time of day";
}

function dayOf(year: string, month: number, day: number): number {
  // A year of two digits is taken to lie from 1970 to 2069.
  const full = Number(year) + (year.length > 2 ? 0 : Number(year) < 70 ? 2000 : 1900);
  const time = Date.UTC(full, month - 1, day);
  return month >= 1 && month <= MONTHS.length && new Date(time).getUTCDate() === day ? time : Number.NaN;
}

function clockOf({
  year,
  hour = "0",
  minute = "0",
  second = "0",
  half,
  sign,
  hours = "0",
  minutes = "0",
}: Fields): number {
  if (Number(hour) > (half !== undefined ? 12 : year !== undefined ? 24 : Infinity)) return Number.NaN;
  const ofDay = half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  const offset = (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
  return ofDay * HOUR + Number(minute) * MINUTE + Number(second.replace(",", ".")) * 1000 - offset;
}

function momentOf(fields: Fields): Moment {
  const { year, name, zone } = fields;
  const clock = clockOf(fields);
  if (year === undefined) return { times: { dmy: clock, mdy: clock }, kind: "a time of day" };
  const named = name === undefined ? undefined : MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;
  const [day, month] = [Number(fields.day ?? fields.first), named ?? Number(fields.month ?? fields.other)];
  const dmy = dayOf(year, month, day) + clock;
  const mdy = fields.first === undefined ? dmy : dayOf(year, day, month) + clock;
  return { times: { dmy, mdy }, kind: zone ? "a date with a time zone" : "a date" };
}

/** Unlike `Date.parse`, it depends neither on the machine's time zone nor on the engine: without a zone, it is UTC. */
export function readMoment(text: string): Moment | undefined {
  const plain = text.replace(/\s/g, " ");
  for (const form of FORMS) {
    const fields = form.exec(plain)?.groups;
    if (fields !== undefined) return momentOf(fields);
  }
  return undefined;
}
