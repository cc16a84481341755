import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { readList, readPathList } from "../../../src/formats/tables/index.ts";
import { saved, workbookOf } from "./support.ts";

const PATHS = ["/data/run 1, redo/a.json", '/data/5" tube/é;b.json', "/data/it's.json"];
const TEXT = `${PATHS.join("\n")}\n`;

it.each([
  ["plain", TEXT],
  ["with comments and blank lines", `# reports\n\n  ${PATHS.join(" \r\n\r\n")}`],
  ["as Excel's CSV", '"/data/run 1, redo/a.json",,\r\n"/data/5"" tube/é;b.json",,\r\n/data/it\'s.json,,\r\n,,\r\n'],
  ["as gzipped UTF-16", gzipSync(iconv.encode(TEXT, "utf16"))],
])("never splits a path: %s", async (_name, content) => {
  expect(await readList(saved(content))).toEqual(PATHS);
});

it("reads a workbook's first column", async () => {
  expect(await readList(saved(await workbookOf({ S: PATHS.map((path) => [path, "note"]) })))).toEqual(PATHS);
});

it("passes over a header and keeps every line of a long list", async () => {
  const ids = Array.from({ length: 100_000 }, (_, i) => `read-é-${i}`);
  expect((await readList(saved(`Read ID\r${ids.join("\r")}`), { headers: ["read_id"] })).join()).toBe(ids.join());
});

it("finds relative paths beside the list, and keeps those that are nowhere", async () => {
  const list = saved("Path\nbeside.json\npackage.json\nabsent.json\n");
  writeFileSync(join(dirname(list), "beside.json"), "");
  expect(await readPathList(list)).toEqual([join(dirname(list), "beside.json"), "package.json", "absent.json"]);
});
