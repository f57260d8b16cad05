import { Date as Day, Delete, Promise as Vow, class as Class, typeof as Kind } from "generated";

Delete.new.handler(async ({ event, context }) => {
  const day: Day = { id: event.params.constructor, at: new Date(Number(event.params._1[0]?.[1])) };
  const kind: Kind = "void";
  const row: Class = { id: event.params.class, delete: kind, constructor_id: day.id, default: [day.at] };
  context.Date.set(day);
  context.class.set(row);
  context.String.set({ id: row.id });
  context.log.info(await context.Model.get(row.id));
});

Delete.$Quoted.handler(
  async ({ event, context }) => context.handlerContext.set({ id: `${event.params.this[0]?.[0]}` }),
  {
    eventFilters: { function: "hi" },
  },
);

Vow.constructor.handler(async ({ event, context }) => {
  const vow: Vow = { id: String(event.params._0 + event.params._1) };
  context.Promise.set(vow);
});
