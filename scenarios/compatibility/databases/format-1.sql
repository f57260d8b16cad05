SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE TYPE public.parity AS ENUM (
    'EVEN',
    'ODD'
);

CREATE FUNCTION public.sluice_check_block(chain bigint, block bigint, progress bigint) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$ begin
      if block <= progress then return true; end if;
      raise invalid_parameter_value using message = case
        when chain is null or block is null then 'both chain_id and block must be given'
        when progress is null then format('chain %s is not indexed', chain)
        else format('chain %s is indexed up to block %s, and block %s is past that', chain, progress, block) end;
    end $$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public."Account_history" (
    id text NOT NULL,
    balance numeric,
    label text,
    _version bigint NOT NULL,
    _deleted boolean NOT NULL,
    _chain_id integer NOT NULL,
    _block_number integer NOT NULL,
    _block_timestamp bigint NOT NULL,
    _transaction_hash text,
    _log_index bigint,
    _handler text NOT NULL
);

CREATE TABLE public."Receipt_history" (
    id text NOT NULL,
    account_id text,
    parity public.parity,
    block integer,
    "isLarge" boolean,
    third double precision,
    share numeric,
    "time" timestamp with time zone,
    token text,
    amounts numeric[],
    details jsonb,
    _version bigint NOT NULL,
    _deleted boolean NOT NULL,
    _chain_id integer NOT NULL,
    _block_number integer NOT NULL,
    _block_timestamp bigint NOT NULL,
    _transaction_hash text,
    _log_index bigint,
    _handler text NOT NULL
);

CREATE FUNCTION public.sluice_moment(bigint, bigint) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN GREATEST(NULL::bigint, (SELECT "Account_history"._block_timestamp FROM public."Account_history" WHERE (("Account_history"._chain_id = $1) AND ("Account_history"._block_number <= $2)) ORDER BY "Account_history"._block_number DESC LIMIT 1), (SELECT "Receipt_history"._block_timestamp FROM public."Receipt_history" WHERE (("Receipt_history"._chain_id = $1) AND ("Receipt_history"._block_number <= $2)) ORDER BY "Receipt_history"._block_number DESC LIMIT 1));

CREATE TABLE public."Account" (
    id text NOT NULL,
    balance numeric NOT NULL,
    label text NOT NULL
);

CREATE TABLE public.sluice_chains (
    chain_id bigint NOT NULL,
    ecosystem text NOT NULL,
    start_block bigint NOT NULL,
    end_block bigint,
    progress_block bigint NOT NULL,
    settled_block bigint NOT NULL,
    buffer_block bigint NOT NULL,
    source_block bigint,
    first_event_block bigint,
    events_processed bigint NOT NULL,
    ready_at timestamp with time zone,
    waiting_for text
);

CREATE FUNCTION public."Account_at"(chain_id integer, block integer) RETURNS SETOF public."Account"
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT latest.id,
     latest.balance,
     latest.label
    FROM ( SELECT DISTINCT ON ("Account_history".id) "Account_history".id,
             "Account_history".balance,
             "Account_history".label,
             "Account_history"._version,
             "Account_history"._deleted,
             "Account_history"._chain_id,
             "Account_history"._block_number,
             "Account_history"._block_timestamp,
             "Account_history"._transaction_hash,
             "Account_history"._log_index,
             "Account_history"._handler
            FROM public."Account_history"
           WHERE
                 CASE
                     WHEN ("Account_history"._chain_id = "Account_at".chain_id) THEN ("Account_history"._block_number <= "Account_at".block)
                     ELSE (ROW("Account_history"._block_timestamp, "Account_history"._chain_id) < ROW(( SELECT public.sluice_moment(("Account_at".chain_id)::bigint, ("Account_at".block)::bigint) AS sluice_moment), "Account_at".chain_id))
                 END
           ORDER BY "Account_history".id DESC, "Account_history"._version DESC) latest
   WHERE ((NOT latest._deleted) AND public.sluice_check_block(("Account_at".chain_id)::bigint, ("Account_at".block)::bigint, ( SELECT c.progress_block
            FROM public.sluice_chains c
           WHERE (c.chain_id = "Account_at".chain_id))));
END;

CREATE TABLE public."Receipt" (
    id text NOT NULL,
    account_id text NOT NULL,
    parity public.parity NOT NULL,
    block integer NOT NULL,
    "isLarge" boolean NOT NULL,
    third double precision NOT NULL,
    share numeric NOT NULL,
    "time" timestamp with time zone NOT NULL,
    token text NOT NULL,
    amounts numeric[] NOT NULL,
    details jsonb
);

CREATE FUNCTION public."Receipt_at"(chain_id integer, block integer) RETURNS SETOF public."Receipt"
    LANGUAGE sql STABLE
    BEGIN ATOMIC
 SELECT latest.id,
     latest.account_id,
     latest.parity,
     latest.block,
     latest."isLarge",
     latest.third,
     latest.share,
     latest."time",
     latest.token,
     latest.amounts,
     latest.details
    FROM ( SELECT DISTINCT ON ("Receipt_history".id) "Receipt_history".id,
             "Receipt_history".account_id,
             "Receipt_history".parity,
             "Receipt_history".block,
             "Receipt_history"."isLarge",
             "Receipt_history".third,
             "Receipt_history".share,
             "Receipt_history"."time",
             "Receipt_history".token,
             "Receipt_history".amounts,
             "Receipt_history".details,
             "Receipt_history"._version,
             "Receipt_history"._deleted,
             "Receipt_history"._chain_id,
             "Receipt_history"._block_number,
             "Receipt_history"._block_timestamp,
             "Receipt_history"._transaction_hash,
             "Receipt_history"._log_index,
             "Receipt_history"._handler
            FROM public."Receipt_history"
           WHERE
                 CASE
                     WHEN ("Receipt_history"._chain_id = "Receipt_at".chain_id) THEN ("Receipt_history"._block_number <= "Receipt_at".block)
                     ELSE (ROW("Receipt_history"._block_timestamp, "Receipt_history"._chain_id) < ROW(( SELECT public.sluice_moment(("Receipt_at".chain_id)::bigint, ("Receipt_at".block)::bigint) AS sluice_moment), "Receipt_at".chain_id))
                 END
           ORDER BY "Receipt_history".id DESC, "Receipt_history"._version DESC) latest
   WHERE ((NOT latest._deleted) AND public.sluice_check_block(("Receipt_at".chain_id)::bigint, ("Receipt_at".block)::bigint, ( SELECT c.progress_block
            FROM public.sluice_chains c
           WHERE (c.chain_id = "Receipt_at".chain_id))));
END;

ALTER TABLE public."Account_history" ALTER COLUMN _version ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public."Account_history__version_seq"
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

ALTER TABLE public."Receipt_history" ALTER COLUMN _version ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public."Receipt_history__version_seq"
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE VIEW public._meta AS
 SELECT (sluice_chains.chain_id)::integer AS "chainId",
    (sluice_chains.start_block)::integer AS "startBlock",
    (sluice_chains.end_block)::integer AS "endBlock",
    (sluice_chains.progress_block)::integer AS "progressBlock",
    (sluice_chains.buffer_block)::integer AS "bufferBlock",
    (sluice_chains.first_event_block)::integer AS "firstEventBlock",
    (sluice_chains.events_processed)::real AS "eventsProcessed",
    (COALESCE(sluice_chains.source_block, (0)::bigint))::integer AS "sourceBlock",
    sluice_chains.ready_at AS "readyAt",
    (sluice_chains.ready_at IS NOT NULL) AS "isReady",
    sluice_chains.ecosystem
   FROM public.sluice_chains
  ORDER BY sluice_chains.chain_id;

CREATE VIEW public.chain_metadata AS
 SELECT (COALESCE(sluice_chains.source_block, (0)::bigint))::integer AS block_height,
    (sluice_chains.chain_id)::integer AS chain_id,
    (sluice_chains.end_block)::integer AS end_block,
    (sluice_chains.first_event_block)::integer AS first_event_block_number,
    false AS is_hyper_sync,
    (sluice_chains.buffer_block)::integer AS latest_fetched_block_number,
    (sluice_chains.progress_block)::integer AS latest_processed_block,
    0 AS num_batches_fetched,
    (sluice_chains.events_processed)::real AS num_events_processed,
    (sluice_chains.start_block)::integer AS start_block,
    sluice_chains.ready_at AS timestamp_caught_up_to_head_or_endblock,
    sluice_chains.ecosystem
   FROM public.sluice_chains
  ORDER BY ((sluice_chains.chain_id)::integer);

CREATE TABLE public.envio_effect_label (
    id text NOT NULL COLLATE pg_catalog."C",
    output json
);

COMMENT ON TABLE public.envio_effect_label IS 'Sluice''s cache of the effect {"name":"label"}';

CREATE TABLE public.raw_events (
    chain_id integer NOT NULL,
    event_id bigint NOT NULL,
    event_name text NOT NULL,
    contract_name text NOT NULL,
    block_number integer NOT NULL,
    log_index bigint NOT NULL,
    src_address text NOT NULL,
    block_hash text NOT NULL,
    block_timestamp integer NOT NULL,
    block_fields jsonb NOT NULL,
    transaction_fields jsonb NOT NULL,
    params jsonb NOT NULL,
    serial bigint NOT NULL
);

CREATE SEQUENCE public.raw_events_serial_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.raw_events_serial_seq OWNED BY public.raw_events.serial;

CREATE TABLE public.sluice_addresses (
    chain_id bigint NOT NULL,
    block_number bigint NOT NULL,
    contract text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL COLLATE pg_catalog."C"
);

CREATE TABLE public.sluice_blocks (
    chain_id bigint NOT NULL,
    block_number bigint NOT NULL,
    hash text NOT NULL,
    "timestamp" bigint NOT NULL
);

CREATE TABLE public.sluice_checkpoints (
    sequence bigint NOT NULL,
    chain_id bigint NOT NULL,
    from_block bigint NOT NULL,
    to_block bigint NOT NULL,
    "timestamp" bigint NOT NULL,
    events_before bigint NOT NULL
);

CREATE TABLE public.sluice_heartbeats (
    epoch bigint NOT NULL,
    holder jsonb NOT NULL,
    expires_at timestamp with time zone NOT NULL
);

CREATE TABLE public.sluice_leases (
    epoch bigint NOT NULL,
    chains bigint[],
    commit_count bigint NOT NULL
);

CREATE TABLE public.sluice_state (
    format_version integer NOT NULL,
    deployment jsonb NOT NULL,
    placed_at timestamp with time zone DEFAULT now() NOT NULL,
    last_error text,
    last_error_at timestamp with time zone
);

CREATE TABLE public.sluice_undo (
    sequence bigint NOT NULL,
    entity text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    previous json
);

ALTER TABLE ONLY public.raw_events ALTER COLUMN serial SET DEFAULT nextval('public.raw_events_serial_seq'::regclass);

INSERT INTO public."Account" VALUES ('0x0000000000000000000000000000000000000001', 6, 'Account 1');
INSERT INTO public."Account" VALUES ('0x0000000000000000000000000000000000000002', 8, 'Account 2');
INSERT INTO public."Account" VALUES ('0x0000000000000000000000000000000000000003', 10, 'Account 3');
INSERT INTO public."Account" VALUES ('0x0000000000000000000000000000000000000000', 12, 'Account 0');

INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000001', 1, 'Account 1', 1, false, 1, 1, 1012, '0x88d76e93d5d48afec2fe3257151d26ee3ef919c5423bda8f8615def36f8a74f0', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000002', 2, 'Account 2', 2, false, 1, 2, 1024, '0xe90ef9a7b03ae96dcda0715cd47b39105ba643bf5a2e0b247254ef643718bbf7', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000003', 3, 'Account 3', 3, false, 1, 3, 1036, '0xf22d58864d4b7d27629857d6909335f4098578fa1b15ed6b8beebd0e621a8846', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000000', 4, 'Account 0', 4, false, 1, 4, 1048, '0xf7db547baa9ddfe45aace7c4125050650e01cd7a86ddca0076c3fd8b4546ef34', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000001', 6, 'Account 1', 5, false, 1, 5, 1060, '0x445e1383ca65369e6ca30fcea9b06a34b1e81faca75782731c60a8881317fc01', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000002', 8, 'Account 2', 6, false, 1, 6, 1072, '0xe3bafc9c51203e1a3d90bbb9cf9907bbc398cc9fc40841c0c687be946ecc5257', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000003', 10, 'Account 3', 7, false, 1, 7, 1084, '0x6ea78d8445222f876684a043b85d45aebd85d900e1ba4002da265a9942eff4b6', 0, 'Token.Transfer');
INSERT INTO public."Account_history" VALUES ('0x0000000000000000000000000000000000000000', 12, 'Account 0', 8, false, 1, 8, 1096, '0xbd9bc39c14ee312c2e2b6c58b2d87a9beb334ecbbc4b36b002ed2245a0dde005', 0, 'Token.Transfer');

INSERT INTO public."Receipt" VALUES ('2', '0x0000000000000000000000000000000000000002', 'EVEN', 2, false, 0.6666666666666666, 0.25, '1970-01-01 00:17:04+00', '0x0000000000000000000000000000000000001000', '{2,3213876088517980551083924184682325205044405987565585670602752}', '{"text": "it''s é\n"}');
INSERT INTO public."Receipt" VALUES ('3', '0x0000000000000000000000000000000000000003', 'ODD', 3, false, 1, 0.375, '1970-01-01 00:17:16+00', '0x0000000000000000000000000000000000001000', '{3,4820814132776970826625886277023487807566608981348378505904128}', NULL);
INSERT INTO public."Receipt" VALUES ('4', '0x0000000000000000000000000000000000000000', 'EVEN', 4, false, 1.3333333333333333, 0.5, '1970-01-01 00:17:28+00', '0x0000000000000000000000000000000000001000', '{4,6427752177035961102167848369364650410088811975131171341205504}', '{"text": "it''s é\n"}');
INSERT INTO public."Receipt" VALUES ('6', '0x0000000000000000000000000000000000000002', 'EVEN', 6, true, 2, 0.75, '1970-01-01 00:17:52+00', '0x0000000000000000000000000000000000001000', '{6,9641628265553941653251772554046975615133217962696757011808256}', '{"text": "it''s é\n"}');
INSERT INTO public."Receipt" VALUES ('7', '0x0000000000000000000000000000000000000003', 'ODD', 7, true, 2.3333333333333335, 0.875, '1970-01-01 00:18:04+00', '0x0000000000000000000000000000000000001000', '{7,11248566309812931928793734646388138217655420956479549847109632}', NULL);
INSERT INTO public."Receipt" VALUES ('8', '0x0000000000000000000000000000000000000000', 'EVEN', 8, true, 2.6666666666666665, 1, '1970-01-01 00:18:16+00', '0x0000000000000000000000000000000000001000', '{8,12855504354071922204335696738729300820177623950262342682411008}', '{"text": "it''s é\n"}');

INSERT INTO public."Receipt_history" VALUES ('1', '0x0000000000000000000000000000000000000001', 'ODD', 1, false, 0.3333333333333333, 0.125, '1970-01-01 00:16:52+00', '0x0000000000000000000000000000000000001000', '{1,1606938044258990275541962092341162602522202993782792835301376}', NULL, 1, false, 1, 1, 1012, '0x88d76e93d5d48afec2fe3257151d26ee3ef919c5423bda8f8615def36f8a74f0', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('2', '0x0000000000000000000000000000000000000002', 'EVEN', 2, false, 0.6666666666666666, 0.25, '1970-01-01 00:17:04+00', '0x0000000000000000000000000000000000001000', '{2,3213876088517980551083924184682325205044405987565585670602752}', '{"text": "it''s é\n"}', 2, false, 1, 2, 1024, '0xe90ef9a7b03ae96dcda0715cd47b39105ba643bf5a2e0b247254ef643718bbf7', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('3', '0x0000000000000000000000000000000000000003', 'ODD', 3, false, 1, 0.375, '1970-01-01 00:17:16+00', '0x0000000000000000000000000000000000001000', '{3,4820814132776970826625886277023487807566608981348378505904128}', NULL, 3, false, 1, 3, 1036, '0xf22d58864d4b7d27629857d6909335f4098578fa1b15ed6b8beebd0e621a8846', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('4', '0x0000000000000000000000000000000000000000', 'EVEN', 4, false, 1.3333333333333333, 0.5, '1970-01-01 00:17:28+00', '0x0000000000000000000000000000000000001000', '{4,6427752177035961102167848369364650410088811975131171341205504}', '{"text": "it''s é\n"}', 4, false, 1, 4, 1048, '0xf7db547baa9ddfe45aace7c4125050650e01cd7a86ddca0076c3fd8b4546ef34', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 5, true, 1, 4, 1048, '0xf7db547baa9ddfe45aace7c4125050650e01cd7a86ddca0076c3fd8b4546ef34', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('5', '0x0000000000000000000000000000000000000001', 'ODD', 5, false, 1.6666666666666667, 0.625, '1970-01-01 00:17:40+00', '0x0000000000000000000000000000000000001000', '{5,8034690221294951377709810461705813012611014968913964176506880}', NULL, 6, false, 1, 5, 1060, '0x445e1383ca65369e6ca30fcea9b06a34b1e81faca75782731c60a8881317fc01', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('6', '0x0000000000000000000000000000000000000002', 'EVEN', 6, true, 2, 0.75, '1970-01-01 00:17:52+00', '0x0000000000000000000000000000000000001000', '{6,9641628265553941653251772554046975615133217962696757011808256}', '{"text": "it''s é\n"}', 7, false, 1, 6, 1072, '0xe3bafc9c51203e1a3d90bbb9cf9907bbc398cc9fc40841c0c687be946ecc5257', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('7', '0x0000000000000000000000000000000000000003', 'ODD', 7, true, 2.3333333333333335, 0.875, '1970-01-01 00:18:04+00', '0x0000000000000000000000000000000000001000', '{7,11248566309812931928793734646388138217655420956479549847109632}', NULL, 8, false, 1, 7, 1084, '0x6ea78d8445222f876684a043b85d45aebd85d900e1ba4002da265a9942eff4b6', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('8', '0x0000000000000000000000000000000000000000', 'EVEN', 8, true, 2.6666666666666665, 1, '1970-01-01 00:18:16+00', '0x0000000000000000000000000000000000001000', '{8,12855504354071922204335696738729300820177623950262342682411008}', '{"text": "it''s é\n"}', 9, false, 1, 8, 1096, '0xbd9bc39c14ee312c2e2b6c58b2d87a9beb334ecbbc4b36b002ed2245a0dde005', 0, 'Token.Transfer');
INSERT INTO public."Receipt_history" VALUES ('5', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 10, true, 1, 8, 1096, '0xbd9bc39c14ee312c2e2b6c58b2d87a9beb334ecbbc4b36b002ed2245a0dde005', 0, 'Token.Transfer');

INSERT INTO public.envio_effect_label VALUES ('"0x0000000000000000000000000000000000000001"', '"Account 1"');
INSERT INTO public.envio_effect_label VALUES ('"0x0000000000000000000000000000000000000002"', '"Account 2"');
INSERT INTO public.envio_effect_label VALUES ('"0x0000000000000000000000000000000000000003"', '"Account 3"');
INSERT INTO public.envio_effect_label VALUES ('"0x0000000000000000000000000000000000000000"', '"Account 0"');

INSERT INTO public.raw_events VALUES (1, 65536, 'Transfer', 'Token', 1, 0, '0x0000000000000000000000000000000000001000', '0x8fad34bbb0c1ed095fbf1b50cb0e48785a030d5af68dc1a4957cbb583c3c1e5a', 1012, '{}', '{"hash": "0x88d76e93d5d48afec2fe3257151d26ee3ef919c5423bda8f8615def36f8a74f0"}', '{"to": "0x0000000000000000000000000000000000000001", "from": "0x0000000000000000000000000000000000000001", "value": "1"}', 1);
INSERT INTO public.raw_events VALUES (1, 131072, 'Transfer', 'Token', 2, 0, '0x0000000000000000000000000000000000001000', '0x1c9338eb9c4746e1c7c03aa4af28451b10f2187952635c0988479d940a05be55', 1024, '{}', '{"hash": "0xe90ef9a7b03ae96dcda0715cd47b39105ba643bf5a2e0b247254ef643718bbf7"}', '{"to": "0x0000000000000000000000000000000000000002", "from": "0x0000000000000000000000000000000000000001", "value": "2"}', 2);
INSERT INTO public.raw_events VALUES (1, 196608, 'Transfer', 'Token', 3, 0, '0x0000000000000000000000000000000000001000', '0xbb0c065ba93dfb8ca17e45bacaaa5527557adcb4c813b3432731d78f8d92d664', 1036, '{}', '{"hash": "0xf22d58864d4b7d27629857d6909335f4098578fa1b15ed6b8beebd0e621a8846"}', '{"to": "0x0000000000000000000000000000000000000003", "from": "0x0000000000000000000000000000000000000001", "value": "3"}', 3);
INSERT INTO public.raw_events VALUES (1, 262144, 'Transfer', 'Token', 4, 0, '0x0000000000000000000000000000000000001000', '0xd18582a28dbe3e7cb38e361c95b97fb0ecf1ab4cf35582a79612e310b24a2598', 1048, '{}', '{"hash": "0xf7db547baa9ddfe45aace7c4125050650e01cd7a86ddca0076c3fd8b4546ef34"}', '{"to": "0x0000000000000000000000000000000000000000", "from": "0x0000000000000000000000000000000000000001", "value": "4"}', 4);
INSERT INTO public.raw_events VALUES (1, 327680, 'Transfer', 'Token', 5, 0, '0x0000000000000000000000000000000000001000', '0xf288cbfdb4925ebcae045769f881a025240be20ac633cfff0beb4ba92727fb7b', 1060, '{}', '{"hash": "0x445e1383ca65369e6ca30fcea9b06a34b1e81faca75782731c60a8881317fc01"}', '{"to": "0x0000000000000000000000000000000000000001", "from": "0x0000000000000000000000000000000000000001", "value": "5"}', 5);
INSERT INTO public.raw_events VALUES (1, 393216, 'Transfer', 'Token', 6, 0, '0x0000000000000000000000000000000000001000', '0xac6fbf1602078d13b74bb6adedc659d3a4097c47650370951dfd146f0ca8f430', 1072, '{}', '{"hash": "0xe3bafc9c51203e1a3d90bbb9cf9907bbc398cc9fc40841c0c687be946ecc5257"}', '{"to": "0x0000000000000000000000000000000000000002", "from": "0x0000000000000000000000000000000000000001", "value": "6"}', 6);
INSERT INTO public.raw_events VALUES (1, 458752, 'Transfer', 'Token', 7, 0, '0x0000000000000000000000000000000000001000', '0x9fc5a7d9f8ce0cd9160cd957b850ac145851c8f3754519255778a96c918588ab', 1084, '{}', '{"hash": "0x6ea78d8445222f876684a043b85d45aebd85d900e1ba4002da265a9942eff4b6"}', '{"to": "0x0000000000000000000000000000000000000003", "from": "0x0000000000000000000000000000000000000001", "value": "7"}', 7);
INSERT INTO public.raw_events VALUES (1, 524288, 'Transfer', 'Token', 8, 0, '0x0000000000000000000000000000000000001000', '0x5f50decfe7a7b80aace49e2c3998e749b44f4bb8b8a565c38cc034947afabded', 1096, '{}', '{"hash": "0xbd9bc39c14ee312c2e2b6c58b2d87a9beb334ecbbc4b36b002ed2245a0dde005"}', '{"to": "0x0000000000000000000000000000000000000000", "from": "0x0000000000000000000000000000000000000001", "value": "8"}', 8);

INSERT INTO public.sluice_addresses VALUES (1, 3, 'Token', '0x0000000000000000000000000000000000000003');

INSERT INTO public.sluice_blocks VALUES (1, 3, '0xbb0c065ba93dfb8ca17e45bacaaa5527557adcb4c813b3432731d78f8d92d664', 1036);
INSERT INTO public.sluice_blocks VALUES (1, 4, '0xd18582a28dbe3e7cb38e361c95b97fb0ecf1ab4cf35582a79612e310b24a2598', 1048);
INSERT INTO public.sluice_blocks VALUES (1, 5, '0xf288cbfdb4925ebcae045769f881a025240be20ac633cfff0beb4ba92727fb7b', 1060);
INSERT INTO public.sluice_blocks VALUES (1, 6, '0xac6fbf1602078d13b74bb6adedc659d3a4097c47650370951dfd146f0ca8f430', 1072);
INSERT INTO public.sluice_blocks VALUES (1, 7, '0x9fc5a7d9f8ce0cd9160cd957b850ac145851c8f3754519255778a96c918588ab', 1084);
INSERT INTO public.sluice_blocks VALUES (1, 8, '0x5f50decfe7a7b80aace49e2c3998e749b44f4bb8b8a565c38cc034947afabded', 1096);

INSERT INTO public.sluice_chains VALUES (1, 'evm', 0, 8, 8, 3, 8, 8, 1, 8, '2026-12-25 04:09:14.551+00', NULL);

INSERT INTO public.sluice_checkpoints VALUES (1, 1, 4, 4, 1048, 3);
INSERT INTO public.sluice_checkpoints VALUES (2, 1, 5, 5, 1060, 4);
INSERT INTO public.sluice_checkpoints VALUES (3, 1, 6, 6, 1072, 5);
INSERT INTO public.sluice_checkpoints VALUES (4, 1, 7, 7, 1084, 6);
INSERT INTO public.sluice_checkpoints VALUES (5, 1, 8, 8, 1096, 7);

INSERT INTO public.sluice_leases VALUES (1798171753582544, NULL, 1798171753592);

INSERT INTO public.sluice_state VALUES (1, '{"code": {"files": {"src/handlers/token.ts": "889b84a0692c6d42"}, "unusedProperties": []}, "name": "kept", "chains": [{"id": 1, "endBlock": 8, "contracts": [{"contract": "Token", "addresses": ["0x0000000000000000000000000000000000001000"]}], "ecosystem": "evm", "startBlock": 0, "addressFormat": "checksum"}], "schema": {"enums": [{"name": "Parity", "values": ["EVEN", "ODD"], "typeName": "parity"}], "history": true, "entities": [{"name": "Account", "table": "Account", "fields": [{"list": false, "name": "id", "type": {"kind": "scalar", "scalar": "ID"}, "column": "id", "nullable": false, "property": "id"}, {"list": false, "name": "balance", "type": {"kind": "scalar", "scalar": "BigInt"}, "column": "balance", "nullable": false, "property": "balance"}, {"list": false, "name": "label", "type": {"kind": "scalar", "scalar": "String"}, "column": "label", "nullable": false, "property": "label"}], "shared": false, "derived": [{"name": "receipts", "field": "account_id", "entity": "Receipt"}], "indexes": [[{"column": "balance", "descending": false}]], "internal": false}, {"name": "Receipt", "table": "Receipt", "fields": [{"list": false, "name": "id", "type": {"kind": "scalar", "scalar": "ID"}, "column": "id", "nullable": false, "property": "id"}, {"list": false, "name": "account_id", "type": {"kind": "scalar", "scalar": "ID"}, "column": "account_id", "nullable": false, "property": "account_id", "relation": {"name": "account", "entity": "Account", "apiName": "account"}}, {"list": false, "name": "parity", "type": {"enum": {"name": "Parity", "values": ["EVEN", "ODD"], "typeName": "parity"}, "kind": "enum"}, "column": "parity", "nullable": false, "property": "parity"}, {"list": false, "name": "block", "type": {"kind": "scalar", "scalar": "Int"}, "column": "block", "nullable": false, "property": "block"}, {"list": false, "name": "isLarge", "type": {"kind": "scalar", "scalar": "Boolean"}, "column": "isLarge", "nullable": false, "property": "isLarge"}, {"list": false, "name": "third", "type": {"kind": "scalar", "scalar": "Float"}, "column": "third", "nullable": false, "property": "third"}, {"list": false, "name": "share", "type": {"kind": "scalar", "scalar": "BigDecimal"}, "column": "share", "nullable": false, "property": "share"}, {"list": false, "name": "time", "type": {"kind": "scalar", "scalar": "Timestamp"}, "column": "time", "nullable": false, "property": "time"}, {"list": false, "name": "token", "type": {"kind": "scalar", "scalar": "Bytes"}, "column": "token", "nullable": false, "property": "token"}, {"list": true, "name": "amounts", "type": {"kind": "scalar", "scalar": "BigInt"}, "column": "amounts", "nullable": false, "property": "amounts"}, {"list": false, "name": "details", "type": {"kind": "scalar", "scalar": "Json"}, "column": "details", "nullable": true, "property": "details"}], "shared": false, "derived": [], "indexes": [[{"column": "account_id", "descending": false}]], "internal": false}], "numericListsAsText": false}, "dialect": "v3", "version": "02a45d7b-6933-48f9-886c-8c70b9f97d17", "ordering": "unordered", "contracts": [{"name": "Token", "triggers": [{"abi": {"name": "Transfer", "type": "event", "inputs": [{"name": "from", "type": "address", "indexed": true}, {"name": "to", "type": "address", "indexed": true}, {"name": "value", "type": "uint256", "indexed": false}]}, "kind": "evm-event", "name": "Transfer", "fields": {"block": [], "transaction": ["hash"]}, "labels": [], "tuples": "object", "paramNames": ["from", "to", "value"]}]}], "rawEvents": true}', '2026-12-25 04:09:13.422277+00', NULL, NULL);

INSERT INTO public.sluice_undo VALUES (1, 'Account', '0x0000000000000000000000000000000000000000', NULL);
INSERT INTO public.sluice_undo VALUES (1, 'Receipt', '4', NULL);
INSERT INTO public.sluice_undo VALUES (1, 'Receipt', '1', '{"id":"1","account_id":"0x0000000000000000000000000000000000000001","parity":"ODD","block":"1","isLarge":"f","third":"0.3333333333333333","share":"0.125","time":"1970-01-01T00:16:52.000Z","token":"0x0000000000000000000000000000000000001000","amounts":"{\"1\",\"1606938044258990275541962092341162602522202993782792835301376\"}","details":null}');
INSERT INTO public.sluice_undo VALUES (2, 'Account', '0x0000000000000000000000000000000000000001', '{"id":"0x0000000000000000000000000000000000000001","balance":"1","label":"Account 1"}');
INSERT INTO public.sluice_undo VALUES (2, 'Receipt', '5', NULL);
INSERT INTO public.sluice_undo VALUES (3, 'Account', '0x0000000000000000000000000000000000000002', '{"id":"0x0000000000000000000000000000000000000002","balance":"2","label":"Account 2"}');
INSERT INTO public.sluice_undo VALUES (3, 'Receipt', '6', NULL);
INSERT INTO public.sluice_undo VALUES (4, 'Account', '0x0000000000000000000000000000000000000003', '{"id":"0x0000000000000000000000000000000000000003","balance":"3","label":"Account 3"}');
INSERT INTO public.sluice_undo VALUES (4, 'Receipt', '7', NULL);
INSERT INTO public.sluice_undo VALUES (5, 'Account', '0x0000000000000000000000000000000000000000', '{"id":"0x0000000000000000000000000000000000000000","balance":"4","label":"Account 0"}');
INSERT INTO public.sluice_undo VALUES (5, 'Receipt', '8', NULL);
INSERT INTO public.sluice_undo VALUES (5, 'Receipt', '5', '{"id":"5","account_id":"0x0000000000000000000000000000000000000001","parity":"ODD","block":"5","isLarge":"f","third":"1.6666666666666667","share":"0.625","time":"1970-01-01T00:17:40.000Z","token":"0x0000000000000000000000000000000000001000","amounts":"{\"5\",\"8034690221294951377709810461705813012611014968913964176506880\"}","details":null}');

SELECT pg_catalog.setval('public."Account_history__version_seq"', 8, true);

SELECT pg_catalog.setval('public."Receipt_history__version_seq"', 10, true);

SELECT pg_catalog.setval('public.raw_events_serial_seq', 8, true);

ALTER TABLE ONLY public."Account_history"
    ADD CONSTRAINT "Account_history_pkey" PRIMARY KEY (id, _version);

ALTER TABLE ONLY public."Account"
    ADD CONSTRAINT "Account_pkey" PRIMARY KEY (id);

ALTER TABLE ONLY public."Receipt_history"
    ADD CONSTRAINT "Receipt_history_pkey" PRIMARY KEY (id, _version);

ALTER TABLE ONLY public."Receipt"
    ADD CONSTRAINT "Receipt_pkey" PRIMARY KEY (id);

ALTER TABLE ONLY public.envio_effect_label
    ADD CONSTRAINT envio_effect_label_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.raw_events
    ADD CONSTRAINT raw_events_pkey PRIMARY KEY (serial);

ALTER TABLE ONLY public.sluice_addresses
    ADD CONSTRAINT sluice_addresses_pkey PRIMARY KEY (chain_id, block_number, contract, address);

ALTER TABLE ONLY public.sluice_blocks
    ADD CONSTRAINT sluice_blocks_pkey PRIMARY KEY (chain_id, block_number);

ALTER TABLE ONLY public.sluice_chains
    ADD CONSTRAINT sluice_chains_pkey PRIMARY KEY (chain_id);

ALTER TABLE ONLY public.sluice_checkpoints
    ADD CONSTRAINT sluice_checkpoints_pkey PRIMARY KEY (sequence, chain_id);

ALTER TABLE ONLY public.sluice_heartbeats
    ADD CONSTRAINT sluice_heartbeats_pkey PRIMARY KEY (epoch);

ALTER TABLE ONLY public.sluice_leases
    ADD CONSTRAINT sluice_leases_pkey PRIMARY KEY (epoch);

ALTER TABLE ONLY public.sluice_state
    ADD CONSTRAINT sluice_state_pkey PRIMARY KEY (format_version);

ALTER TABLE ONLY public.sluice_undo
    ADD CONSTRAINT sluice_undo_pkey PRIMARY KEY (sequence, entity, id);

CREATE INDEX "Account_balance" ON public."Account" USING btree (balance);

CREATE INDEX "Account_history__chain_id__block_number_idx" ON public."Account_history" USING btree (_chain_id, _block_number);

CREATE INDEX "Receipt_account_id" ON public."Receipt" USING btree (account_id);

CREATE INDEX "Receipt_history__chain_id__block_number_idx" ON public."Receipt_history" USING btree (_chain_id, _block_number);

CREATE INDEX raw_events_chain_id_block_number_idx ON public.raw_events USING btree (chain_id, block_number);

