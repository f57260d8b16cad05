// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type Publisher_t = {
  readonly id: string;
  readonly name: string;
};
export type Author_t = {
  readonly id: string;
  readonly publisher_id: string | undefined;
};
export type Book_t = {
  readonly id: string;
  readonly author_id: string;
  readonly loans: number;
};
export type Model = {
  readonly chainId: 1;
  readonly entities: {
    readonly Publisher: Publisher_t;
    readonly Author: Author_t;
    readonly Book: Book_t;
  };
  readonly indexed: {
    readonly Publisher: never;
    readonly Author: never;
    readonly Book: never;
  };
  readonly enums: {};
  readonly contracts: {
    readonly Library: {
      readonly Lent: {
        readonly params: {
          readonly reader: string;
          readonly book: bigint;
          readonly alsoRead: bigint[];
        };
        readonly filter: {
          readonly reader?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
          readonly transactionIndex: number;
        };
        readonly labels: {
          readonly Book: { readonly one: "lent"; readonly many: "others" };
        };
      };
      readonly BranchOpened: {
        readonly params: {
          readonly branch: string;
        };
        readonly filter: { readonly [parameter: string]: never };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
          readonly transactionIndex: number;
        };
        readonly labels: {};
      };
    };
  };
  readonly relations: {
    readonly Publisher: {};
    readonly Author: {
      readonly publisher: { readonly entity: "Publisher"; readonly value: Publisher_t | undefined };
    };
    readonly Book: {
      readonly author: { readonly entity: "Author"; readonly value: Author_t };
    };
  };
};
