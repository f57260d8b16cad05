export const TABS = ["data", "api", "status"] as const;
export type Tab = (typeof TABS)[number];
export const TAB_NAMES: Readonly<Record<Tab, string>> = { data: "Data", api: "API", status: "Status" };

export const PAGE_SIZES = [25, 50, 100, 250] as const;
const DEFAULT_PAGE_SIZE = 50;

/** As the URL has it: nothing says yet that the column or the operator exists. */
export type Filter = { readonly column: string; readonly operator: string; readonly value: string };
export type Sort = { readonly column: string; readonly descending: boolean };

/** Everything that the address bar holds. */
export type View = {
  readonly tab: Tab;
  readonly table: string | undefined;
  readonly filters: readonly Filter[];
  readonly sort: Sort | undefined;
  /** From 1. */
  readonly page: number;
  readonly pageSize: number;
  /** The key of the row whose detail is open. */
  readonly row: string | undefined;
  /** The API tab opens on the query behind this view. */
  readonly asQuery: boolean;
};

export function parseView(search: string): View {
  const params = new URLSearchParams(search);
  const sort = params.get("sort");
  const page = params.get("page") ?? "";
  return {
    tab: TABS.find((tab) => tab === params.get("tab")) ?? "data",
    table: params.get("table") ?? undefined,
    filters: params.getAll("where").map((text) => {
      const [column = "", operator = "", ...value] = text.split(".");
      return { column, operator, value: value.join(".") };
    }),
    sort: sort ? { column: sort.replace(/^-/, ""), descending: sort.startsWith("-") } : undefined,
    // Six digits keep the offset within GraphQL's Int.
    page: /^[1-9]\d{0,5}$/.test(page) ? Number(page) : 1,
    pageSize: PAGE_SIZES.find((size) => String(size) === params.get("size")) ?? DEFAULT_PAGE_SIZE,
    row: params.get("row") ?? undefined,
    asQuery: params.get("open") === "query",
  };
}

/** The query string, with its `?`. Defaults are left out. */
export function formatView({ tab, table, filters, sort, page, pageSize, row, asQuery }: View): string {
  const params = new URLSearchParams();
  if (tab !== "data") params.set("tab", tab);
  if (table !== undefined) params.set("table", table);
  for (const { column, operator, value } of filters) {
    params.append("where", value === "" ? `${column}.${operator}` : `${column}.${operator}.${value}`);
  }
  if (sort) params.set("sort", `${sort.descending ? "-" : ""}${sort.column}`);
  if (page !== 1) params.set("page", String(page));
  if (pageSize !== DEFAULT_PAGE_SIZE) params.set("size", String(pageSize));
  if (row !== undefined) params.set("row", row);
  if (asQuery) params.set("open", "query");
  return `?${params}`;
}

export function tableView(table: string | undefined): View {
  return { ...parseView(""), table };
}
