import { type Handler, NOT_LOADED, type Program, type Scope } from "../../runtime/engine/handler.js";
import type { Clock } from "../../runtime/model/clock.js";
import type { EvmEventPayload } from "../../runtime/model/evm.js";
import type { Item, ParamFilter } from "../../runtime/model/item.js";
import type { Project } from "../../runtime/model/project.js";
import { behave, type Behaviour, type Delivery, ENTITIES, type Request, type Row, type Write } from "./behaviour.js";
import { addressOf, type HandlerPlan, type Scenario } from "./scenario.js";

type Rows = readonly Row[];

/** The scenario's handlers, as a dialect would hand them to the engine. */
export function programOf(scenario: Scenario, project: Project, clock: Clock): Program {
  const pause = (): Promise<void> => (clock.random() < 0.1 ? clock.sleep(20 * clock.random()) : Promise.resolve());

  function handlerOf(plan: HandlerPlan, place: number, startBlock: number): Handler {
    const { contract, event, wildcard = false, filters, fromBlock = 0, registers } = plan;
    const trigger = project.contracts
      .find(({ name }) => name === contract)
      ?.triggers.find(({ name }) => name === event);
    if (trigger === undefined) throw new Error(`The project has no event ${contract}.${event}.`);
    const inStyle = (work: () => unknown): unknown => (plan.async ? pause().then(work) : work());
    const handle = (item: Item, scope: Scope): unknown =>
      inStyle(() => drive(behave(deliveryOf(item, place), scenario.ordered === true), scope, !plan.async, []));
    return {
      name: `${contract}.${event}`,
      subscription: {
        contract,
        trigger,
        wildcard,
        filters: filters?.map(filterOf),
        fromBlock: Math.max(fromBlock, startBlock),
      },
      register: registers && ((item, scope) => inStyle(() => scope.addContract(registers, deliveryOf(item, place).to))),
      preload: plan.preload && !plan.registersOnly ? handle : undefined,
      handle: plan.registersOnly ? undefined : handle,
    };
  }

  return {
    handlersFor(chainId) {
      const startBlock = project.chains.find(({ id }) => id === chainId)?.startBlock ?? 0;
      return scenario.handlers.map((plan, place) => handlerOf(plan, place, startBlock));
    },
  };
}

function filterOf(filter: NonNullable<HandlerPlan["filters"]>[number]): ParamFilter {
  return Object.fromEntries(
    Object.entries(filter).map(([name, { values, contractAddresses = false }]) => [
      name,
      { values: values.map(addressOf), contractAddresses },
    ]),
  );
}

function deliveryOf({ payload }: Item, handler: number): Delivery {
  const { chainId, block, logIndex, srcAddress, params } = payload as EvmEventPayload;
  return {
    chainId,
    handler,
    blockNumber: block.number,
    blockHash: block.hash,
    timestamp: block.timestamp,
    logIndex,
    address: srcAddress,
    from: String(params.from),
    to: String(params.to),
    value: Number(params.value),
  };
}

/** Stays synchronous until a request has to wait. */
function drive(behaviour: Behaviour, scope: Scope, peeks: boolean, first: Rows): Promise<void> | undefined {
  for (let next = behaviour.next(first); !next.done;) {
    const rows = carryOut(next.value, scope, peeks);
    if ("then" in rows) return rows.then((loaded) => drive(behaviour, scope, peeks, loaded));
    next = behaviour.next(rows);
  }
  return undefined;
}

function carryOut(request: Request, scope: Scope, peeks: boolean): Rows | Promise<Rows> {
  if (request.kind === "write" || request.kind === "attempt") {
    const revert = request.kind === "attempt" ? scope.savepoint() : undefined;
    write(request.write, scope);
    revert?.();
    return [];
  }
  const table = tableOf(request, scope);
  const listed = (row: unknown): Rows => (row === undefined ? [] : [row as Row]);
  let rows: Rows | Promise<Rows>;
  if (request.kind === "find") rows = table.find(request.query) as Promise<Row[]>;
  else {
    const known = peeks ? table.peek(request.id) : NOT_LOADED;
    rows = known === NOT_LOADED ? table.get(request.id).then(listed) : listed(known);
  }
  if (request.meanwhile !== undefined) write(request.meanwhile, scope);
  return rows;
}

function write(change: Write, scope: Scope): void {
  if (change.row === undefined) tableOf(change, scope).delete(change.id);
  else tableOf(change, scope).set(change.row);
}

function tableOf({ entity }: Pick<Write, "entity">, scope: Scope): Scope["entities"][number] {
  const table = scope.entities[ENTITIES.indexOf(entity)];
  if (table === undefined) throw new Error(`The schema has no entity ${entity}.`);
  return table;
}
