// GIS programs write a placemark's attributes into its description, for the balloon that shows them.
import { printable } from "../../env/scenario/text.js";

const ENTITIES: Record<string, string> = { nbsp: " ", amp: "&", lt: "<", gt: ">", quot: '"' };
const MAX_LENGTH = 100_000;

function plain(html: string): string {
  const text = html.replace(/<[^<>]*>/g, "").replace(/&(\w+);/g, (whole, name) => ENTITIES[name] ?? whole);
  return printable(text).replace(/^<null>$/i, "");
}

function tableFields(html: string): [string, string][] {
  const rows = html
    .split(/<tr\b/i)
    .slice(1)
    .map((row) => ({
      isHeader: !/<td\b/i.test(row),
      cells: row
        .split(/<\/tr/i)[0]
        .split(/<t[dh]\b[^<>]*>/i)
        .slice(1)
        .map(plain),
    }))
    .filter(({ cells }) => cells.length > 1);
  const [top, values] = rows;
  // Either the names run along the top, or each row is a name and its value.
  const isAcross =
    rows.length === 2 &&
    (top.cells.length > 2 ||
      (top.isHeader && /\d/.test(values.cells.join("")) && !/value/i.test(top.cells[1])));
  if (isAcross) return top.cells.map((name, column) => [name, values.cells[column] ?? ""]);
  return rows.filter(({ cells }) => cells.length === 2).map(({ cells: [name, value] }) => [name, value]);
}

/** From an HTML table, or from lines such as "Population: 9000". */
export function describedFields(description: string): [name: string, value: string][] {
  const html = description.slice(0, MAX_LENGTH).replace(/<(script|style)\b.*?(?:<\/\1>|$)/gis, "");
  const fields = /<t[dh]\b/i.test(html)
    ? tableFields(html)
    : html.split(/<(?:br|p|li|div)\b[^<>]*>|\n|; /i).flatMap((line): [string, string][] => {
        const [, name, value] = /^(\p{L}[^:=]{0,40})[:=](?!\/\/)(.*)$/u.exec(plain(line)) ?? [];
        return name ? [[name, value.trim()]] : [];
      });
  return fields
    .map(([name, value]): [string, string] => [name.replace(/[\s:]+$/, ""), value])
    .filter(([name]) => name);
}
