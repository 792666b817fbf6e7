import { iso31661 } from "iso-3166/1.js";
import { expect, test } from "vitest";
import { codeOfName, codesLike, countryName } from "./names.js";

test("every code and name of ISO 3166-1 is known", () => {
  expect(iso31661).toHaveLength(249);
  for (const { alpha2, alpha3, numeric, name } of iso31661) {
    const spellings = [alpha3.toLowerCase(), numeric, name, countryName(alpha2)];
    expect(spellings.map(codeOfName), name).toEqual(spellings.map(() => alpha2));
  }
});

test.each(
  Object.entries({
    AND: "AD",
    REU: "RE",
    "Brunei Darussalam": "BN",
    "Korea, Republic of": "KR",
    "Republic of Korea": "KR",
    "Korea (the Democratic People's Republic of)": "KP",
    "Congo, The Democratic Republic of the": "CD",
    "Republic of the Congo": "CG",
    "Federal Republic of Germany": "DE",
    "People's Republic of China": "CN",
    "cote d’ivoire": "CI",
    Kosovo: "XK",
  }),
)("%s is %s", (name, code) => expect(codeOfName(name)).toBe(code));

test.each([
  ["Korea", ["KP", "KR"]],
  ["Virgin Islands", ["VG", "VI"]],
  ["Germny", ["DE"]],
])("%s is not guessed", (name, codes) => {
  expect(codeOfName(name)).toBeUndefined();
  expect(codesLike(name).sort()).toEqual(codes);
});
