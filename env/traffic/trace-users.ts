// Whose traffic each row of a trace is: by an id that the users' file also has, or else by number.
import { InputError } from "../../runtime/errors.js";
import type { IdColumn, Trace } from "../scenario/file-data.js";
import type { FileRows } from "../scenario/places.js";
import { counted, excerpt } from "../scenario/text.js";

/** A spreadsheet turns 007 into 7, and a data frame 7 into 7.0. */
function plainId(text: string): string {
  return text.replace(/^0*(\d+)(?:\.0+)?$/, "$1").toLowerCase();
}

/** "cellid" and "cell" name the same thing. */
function stemOf(key: string): string {
  return key.replace(/(?<=.)(?:id|name|number|no|code|index|idx)$/, "");
}

function lineOf({ lines, users }: Trace, user: number): number {
  return lines[users.indexOf(user)];
}

/** [trace's users] the rows that have each one's id. */
function rowsById({ userIds }: Trace, { ids }: IdColumn): number[][] {
  const rows = new Map(userIds.map((id) => [plainId(id), [] as number[]]));
  for (const [row, id] of ids.entries()) rows.get(plainId(id ?? ""))?.push(row);
  return userIds.map((id) => {
    const found = rows.get(plainId(id)) ?? [];
    return found.length > 1 && found.some((row) => ids[row] === id)
      ? found.filter((row) => ids[row] === id)
      : found;
  });
}

function byId(trace: Trace, file: FileRows, column: IdColumn): { rows: number[]; notices: string[] } {
  const rows = rowsById(trace, column);
  const bad = rows.findIndex((found) => found.length !== 1);
  const source = `${excerpt(column.heading)} in ${file.path}`;
  if (bad < 0) return { rows: rows.flat(), notices: [`${trace.path}: users are found by ${source}.`] };
  const fault = rows[bad].length > 0 ? `is the ${source} of ${rows[bad].length} rows` : `is no ${source}`;
  throw new InputError(
    `${trace.path}, line ${lineOf(trace, bad)}: ${excerpt(trace.userIds[bad])} ${fault}. ` +
      'Give each user one row there, or head the trace\'s column "row" to count the rows from 0.',
  );
}

/** [trace's users] each one's row of the users' file; with no file, its index. */
function rowsOf(trace: Trace, userCount: number, file?: FileRows): { rows: number[]; notices: string[] } {
  const { path, userKey, userIds, userNumbers } = trace;
  const count = file?.rowCount ?? userCount;
  const stranger = userNumbers.findIndex((user) => !(user < count));
  const notices: string[] = [];
  if (file && !/^row/.test(userKey)) {
    const fitting = file.idColumns.filter((column) =>
      rowsById(trace, column).every((rows) => rows.length === 1),
    );
    const isCounted = /(?:index|idx)$/.test(userKey) && !userKey.startsWith("h3");
    const akin = file.idColumns.filter(({ key }) => !isCounted && stemOf(key) === stemOf(userKey));
    const isId = /(?:id|name|code)$/.test(userKey);
    const column =
      file.idColumns.find(({ key }) => key === userKey) ??
      fitting.find((each) => akin.includes(each)) ??
      (isId || stranger >= 0 ? (fitting[0] ?? akin[0]) : undefined) ??
      // Where some names fit, the error should be about the first that does not.
      (userNumbers.some(Number.isNaN)
        ? file.idColumns.find((each) => rowsById(trace, each).some(({ length }) => length > 0))
        : undefined);
    if (column) return byId(trace, file, column);
    // Numbers that could be rows are rows, but the user should know what else they could be.
    const isOwnRow = ({ ids }: IdColumn): boolean => ids.every((id, row) => plainId(id ?? "") === `${row}`);
    const rival = [...akin, ...fitting].find((each) => !isOwnRow(each));
    if (rival && !isCounted) {
      notices.push(
        `${path}: users are the rows of ${file.path}, from 0, and not its ${excerpt(rival.heading)}. ` +
          "To go by that, give the trace's column the same heading.",
      );
    }
  }
  if (stranger < 0 && (trace.mayCountRows || !file)) return { rows: userNumbers, notices };
  const user = Math.max(0, stranger);
  const known = file
    ? `${file.path} has ${counted(count, "row")}`
    : `The scenario has ${counted(count, "user")}`;
  const name = Number.isNaN(userNumbers[user]) ? excerpt(userIds[user]) : userIds[user];
  throw new InputError(
    `${path}, line ${lineOf(trace, user)}: there is no user ${name}. ${known}, numbered from 0. ` +
      'Give those numbers under "user", or give the trace and users.file a column of ids with the same heading.',
  );
}

/** [rows] the scenario's user, or -1 where the trace names a row of the users' file that was left out. */
export function usersOf(
  trace: Trace,
  userCount: number,
  file?: FileRows,
): { users: Int32Array; notices: string[] } {
  const { path, lines, users, userIds } = trace;
  const { rows, notices } = rowsOf(trace, userCount, file);
  if (!file) return { users: users.map((user) => rows[user]), notices };
  const userOfRow = new Int32Array(file.rowCount).fill(-1);
  for (const [user, row] of file.rows.entries()) userOfRow[row] = user;
  const mapped = users.map((user) => userOfRow[rows[user]]);
  const lost = lines.filter((_, row) => mapped[row] < 0);
  if (lost.length === 0) return { users: mapped, notices };
  const whose = `for rows of ${file.path} that are left out or outside the area, as user ${userIds[users[mapped.indexOf(-1)]]} is (line ${lost[0]})`;
  if (lost.length === lines.length) {
    throw new InputError(
      `${path}: all its traffic is ${whose}. ${notices[0] ?? "Users are the file's rows, from 0."}`,
    );
  }
  return {
    users: mapped,
    notices: [...notices, `${path}: left out ${counted(lost.length, "row")} of traffic ${whose}.`],
  };
}
