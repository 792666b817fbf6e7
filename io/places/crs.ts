// Coordinate reference systems. Any geographic one is taken, since datums differ by far less than a beam's width.

import { excerpt } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";

export interface Crs {
  degreesPerUnit: number;
  /** East of Greenwich. */
  primeMeridianDeg: number;
  notices: string[];
}

export const WGS84: Crs = { degreesPerUnit: 1, primeMeridianDeg: 0, notices: [] };

/** Runs of codes with geographic systems and no projected one, in the EPSG dataset 11.022 (IOGP); then Esri's. */
const GEOGRAPHIC_CODES = `
  3819-3824 3888-3889 3906 4001-4025 4027-4036 4040-4047 4052-4055 4074-4081 4120-4216 4218-4388 4463-4466
  4469-4470 4472 4475-4483 4490 4555-4558 4600-4646 4657-4765 4801-4811 4813-4821 4823-4824 4883-5013 5132
  5228-5233 5245-5246 5251-5252 5263-5264 5323-5324 5340-5342 5353-5354 5359-5360 5364-5365 5370-5381
  5392-5393 5451 5464 5467 5488-5489 5498-5500 5524-5527 5545-5546 5560-5561 5592-5593 5628 5681 5830
  5885-5886 5942 6134-6135 6144 6207 6310-6311 6318-6325 6349 6364-6365 6649 6667-6668 6696-6700 6705-6706
  6782-6783 6881-6883 6892 6894 6917 6979-6983 6986-6990 7034-7042 7072-7073 7084-7088 7133-7139 7372-7373
  7400 7404 7406 7408-7410 7414 7423 7657-7686 7797-7798 7816 7843-7844 7880-7881 7885-7886 7900-7931
  8042-8043 8085-8086 8231-8255 8349-8351 8360 8399-8431 8449 8542-8545 8684-8685 8694-8699 8817-8818
  8860-8902 8906-8907 8916-8949 8972-9019 9053-9140 9147-9148 9152-9153 9183-9184 9248 9251 9253 9267
  9286-9294 9299 9308-9309 9332-9333 9364 9372 9379-9384 9403 9422-9453 9462-9470 9474-9475 9500-9547
  9656-9657 9695-9696 9701-9707 9723-9739 9754-9758 9763 9776-9785 9866 9871 9883-9893 9907 9924 9939
  9948-9950 9964 9969 9974 9989-10158 10175-10178 10185 10191 10196 10204 10209 10214 10219 10224 10229
  10237 10245 10249 10252 10256 10260 10265 10268 10272 10277 10283-10284 10293-10305 10307-10312
  10318-10328 10345-10414 10468 10474-10475 10486-10488 10507 10545-10571 10605-10606 10623 10628
  10651-10659 10670-10673 10679-10686 20001 20033-20041 20043-20046
  37001-37260 104000-104899`;
/** The systems that do not count longitude from Greenwich. The last two count in grads. */
const MERIDIANS: [eastDeg: number, degreesPerUnit: number, codes: number[]][] = [
  [7.439583, 1, [4801]],
  [-74.080917, 1, [4802]],
  [-9.131906, 1, [4803, 4904]],
  [106.807719, 1, [4804, 4808, 4813, 4820]],
  [-17.666667, 1, [4805, 4818, 5229, 8042, 8043]],
  [12.452333, 1, [4806]],
  [4.367975, 1, [4809]],
  [18.058278, 1, [4814]],
  [23.716338, 1, [4815]],
  [10.722917, 1, [4817]],
  [-3.687375, 1, [4903]],
  [2.337229, 0.9, [4807, 4810, 4811, 4816, 4819, 4821, 4902, 7400]],
  [2.337208, 0.9, [4901]],
];
const AS_WGS84 = /CRS:?8[34]|^WGS[ _]?(?:19)?84$|\b(?:4326|4979|4258|4269)$/i;
const GEOGRAPHIC_NAME =
  /CRS:?27|^(?:GCS_\w+|NAD ?(?:27|83)|ETRS ?89|GDA ?(?:94|2020)|SIRGAS ?2000|ED ?50|[A-Z]+GD ?20\d\d)$|proj=(?:longlat|latlong)(?!.*\+pm=)|^GEOGC(?:R?S)\[.*Greenwich/i;

function isGeographic(code: number): boolean {
  return GEOGRAPHIC_CODES.trim()
    .split(/\s+/)
    .some((run) => {
      const [first, last = first] = run.split("-").map(Number);
      return code >= first && code <= last;
    });
}

/** From a code or a name, such as "urn:ogc:def:crs:EPSG::4283". `at` begins a message. */
export function readCrs(name: string, at: string): Crs {
  if (AS_WGS84.test(name)) return WGS84;
  // Of a compound system, the first code is the horizontal one's.
  const code = Number(
    /^(?:(?!.*\[).*?(?:EPSG|ESRI|SRID)(?:.*?[:/#= ])??)?(\d{4,6})(?![\d.])/i.exec(name)?.[1],
  );
  if (!isGeographic(code) && !GEOGRAPHIC_NAME.test(name)) {
    throw new InputError(
      `${at}: the reference system ${excerpt(name)} is not longitude and latitude. Export it in WGS 84 (EPSG:4326).`,
    );
  }
  const [primeMeridianDeg, degreesPerUnit] = MERIDIANS.find(([, , codes]) => codes.includes(code)) ?? [0, 1];
  const notice = `${at}: the datum of ${excerpt(name)} is taken as WGS 84. An old datum can differ by some hundred metres.`;
  return { primeMeridianDeg, degreesPerUnit, notices: [notice] };
}

export function fromCrs(crs: Crs, latitude: number, longitude: number): [latDeg: number, lonDeg: number] {
  return [latitude * crs.degreesPerUnit, longitude * crs.degreesPerUnit + crs.primeMeridianDeg];
}
