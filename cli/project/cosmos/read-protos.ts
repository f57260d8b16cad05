import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type * as Protobuf from "protobufjs";
import { messageOf, SluiceError } from "../../../runtime/model/errors.js";
import { loadProtobuf } from "../../../runtime/sources/cosmos/protobuf/own-codec.js";
import type { ProtoField, ProtoMethod, ProtoSchema } from "../../../runtime/sources/cosmos/protobuf/schema.js";
import { SCALARS } from "../../../runtime/sources/cosmos/protobuf/schema.js";
import { StandardTypes } from "../../../runtime/sources/cosmos/protobuf/standard-types.js";
import type { EcosystemContext } from "../ecosystem.js";
import { displayPath, isFile, listFolder, readTextFile, resolvePath, sizeLimits } from "../files.js";

type Files = Pick<EcosystemContext, "folder" | "root" | "fileOf">;

/** A message, enum or service, with the file that defines it. */
type Definition = { readonly object: Protobuf.ReflectionObject; readonly file: string };

/** They define only options, which say nothing about the bytes. Copies of them are often too old or new to parse. */
const OPTIONS_ONLY =
  /(^|\/)(gogoproto|cosmos_proto|amino|google\/api)\/\w+\.proto$|google\/protobuf\/descriptor\.proto$/;

/** Throws a `SluiceError` that names the file. An import that is not there matters only if a field needs its types. */
export function readProtos(written: readonly string[], files: Files): ProtoSchema {
  const protobuf = loadProtobuf(files.root);
  return flatten(parseAll(written, files, protobuf), protobuf, new StandardTypes(files.root));
}

function filesUnder(written: string, folder: string): string[] {
  const path = resolvePath(folder, written);
  if (path.endsWith(".proto") || isFile(path)) return [path];
  const found = listFolder(path, { recursive: true }).filter((name) => name.endsWith(".proto"));
  if (found.length === 0) throw new SluiceError(`There is no .proto file in ${JSON.stringify(written)}.`);
  return found.map((name) => join(path, name));
}

/** An import is written from the top of a tree of files, which is some folder above the importer. */
function findImport(name: string, importer: string): string | undefined {
  for (let folder = dirname(importer); ; folder = dirname(folder)) {
    if (isFile(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

function parseAll(written: readonly string[], files: Files, protobuf: typeof Protobuf): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  const seen = new Set<string>();
  const paths = new Set(written.flatMap((one) => filesUnder(one, files.folder)));
  for (const path of paths) {
    const file = displayPath(files.folder, path);
    if (OPTIONS_ONLY.test(file)) continue;
    const text = readTextFile(files.fileOf(path), file, sizeLimits.schema);
    if (seen.has(realpathSync(path))) continue;
    seen.add(realpathSync(path));
    let parsed: Protobuf.IParserResult;
    try {
      parsed = protobuf.parse(text, { keepCase: true, alternateCommentMode: true });
    } catch (cause) {
      throw new SluiceError(`${file} is not valid protobuf: ${messageOf(cause)}.`, { cause });
    }
    for (const name of parsed.imports ?? []) paths.add(findImport(name, path) ?? path);

    const collect = (object: Protobuf.ReflectionObject): void => {
      if (object instanceof protobuf.Type || object instanceof protobuf.Enum || object instanceof protobuf.Service) {
        const name = object.fullName.slice(1);
        const earlier = definitions.get(name);
        if (earlier) throw new SluiceError(`${name} is defined in both ${earlier.file} and ${file}.`);
        definitions.set(name, { object, file });
      }
      if ("nestedArray" in object) (object as Protobuf.Namespace).nestedArray.forEach(collect);
    };
    collect(parsed.root);
  }
  return definitions;
}

const camelCase = (name: string): string =>
  name.replace(/(?<!^)_+([a-zA-Z0-9])/g, (_, next: string) => next.toUpperCase());

function flatten(
  definitions: ReadonlyMap<string, Definition>,
  protobuf: typeof Protobuf,
  standard: StandardTypes,
): ProtoSchema {
  const messages = new Map<string, ProtoField[]>();
  const methods = new Map<string, ProtoMethod>();

  /** From the innermost scope outwards, as protoc does. */
  function resolve(written: string, owner: string, member: string): Pick<ProtoField, "type" | "docs"> {
    if (SCALARS.has(written)) return { type: written };
    const scopes = written.startsWith(".") ? [] : owner.split(".");
    for (let length = scopes.length; length >= 0; length--) {
      const name = [...scopes.slice(0, length), written.replace(/^\./, "")].join(".");
      const own = definitions.get(name)?.object;
      if (own instanceof protobuf.Enum) {
        return {
          type: "int32",
          docs: Object.entries(own.values)
            .map(([key, id]) => `${id}: ${key}`)
            .join(", "),
        };
      }
      const kind = own instanceof protobuf.Type ? "message" : standard.kindOf(name);
      if (kind !== undefined) return { type: kind === "enum" ? "int32" : name };
    }
    const wrapper = WELL_KNOWN.get(written.replace(/^\.?google\.protobuf\./, ""));
    if (wrapper !== undefined && written.includes("google.protobuf.")) {
      messages.set(written.replace(/^\./, ""), wrapper);
      return { type: written.replace(/^\./, "") };
    }
    throw new SluiceError(
      `${definitions.get(owner)?.file}: ${owner}.${member} needs ${written}, which no file defines.`,
      {
        hint: 'Add the file that defines it to "proto". The types of the Cosmos SDK, IBC and CosmWasm need none.',
      },
    );
  }

  function fieldOf(field: Protobuf.Field, owner: string): ProtoField {
    const { type, docs: values } = resolve(field.type, owner, field.name);
    const docs = [field.comment, values].filter(Boolean).join("\n") || undefined;
    const common = { name: camelCase(field.name), id: field.id, docs };
    if (field instanceof protobuf.MapField) {
      const entry = `${owner}.${field.name}#entry`;
      messages.set(entry, [
        { name: "key", id: 1, type: field.keyType, rule: "single" },
        { name: "value", id: 2, type, rule: "single" },
      ]);
      return { ...common, type: entry, rule: "map" };
    }
    const isNullable = !SCALARS.has(type) && field.options?.["(gogoproto.nullable)"] !== false;
    return { ...common, type, rule: field.repeated ? "repeated" : field.partOf || isNullable ? "optional" : "single" };
  }

  for (const [name, { object }] of definitions) {
    if (object instanceof protobuf.Type) {
      messages.set(
        name,
        object.fieldsArray.map((field) => fieldOf(field, name)),
      );
    }
    // A `Msg` service lists what transactions hold, and nothing that can be asked.
    if (!(object instanceof protobuf.Service) || object.name === "Msg") continue;
    for (const { name: method, requestType, responseType } of object.methodsArray) {
      const [request, response] = [resolve(requestType, name, method).type, resolve(responseType, name, method).type];
      methods.set(`/${name}/${method}`, { request, response });
    }
  }
  return { messages: Object.fromEntries(messages), methods: Object.fromEntries(methods) };
}

const wrapping = (type: string): ProtoField[] => [{ name: "value", id: 1, type, rule: "single" }];

/** The types of `google.protobuf` that come with protoc, and that cosmjs-types lacks. */
const WELL_KNOWN = new Map<string, ProtoField[]>([
  ["Empty", []],
  ...["Double", "Float", "Int64", "UInt64", "Int32", "UInt32", "Bool", "String", "Bytes"].map(
    (name): [string, ProtoField[]] => [`${name}Value`, wrapping(name.toLowerCase())],
  ),
]);
