CREATE TYPE log_signal AS ENUM ('logs', 'spans');
CREATE TYPE log_tier AS ENUM ('hot', 'warm', 'cold');

CREATE TABLE log_parts (
  id               serial PRIMARY KEY,
  project_id       integer NOT NULL,
  signal           log_signal NOT NULL,
  tier             log_tier NOT NULL DEFAULT 'hot',
  is_open          boolean NOT NULL DEFAULT true,
  entries          integer NOT NULL DEFAULT 0,
  bytes            bigint NOT NULL DEFAULT 0,
  min_time         bigint,
  max_time         bigint,
  opened_at        timestamptz(3) NOT NULL DEFAULT now(),
  last_received_at timestamptz(3) NOT NULL,
  file             text,
  trace_filter     bytea,
  word_filter      bytea,
  pruned_by        text
);
CREATE INDEX ON log_parts (project_id, signal);
CREATE UNIQUE INDEX ON log_parts (project_id, signal) WHERE is_open;
-- Uncompressed, so that a slice of it can be read without the rest.
ALTER TABLE log_parts ALTER trace_filter SET STORAGE EXTERNAL;

-- One value for each batch, whose entries count up from it.
CREATE SEQUENCE log_ids INCREMENT BY 16384;

-- Each hot part is a table that inherits from one of these two. Unlike a declared partition, it can be dropped
-- without locking its parent, so sealing one project's logs never holds up another's.
CREATE TABLE logs (
  project_id  integer NOT NULL,
  time        bigint NOT NULL,
  id          bigint NOT NULL,
  service     text NOT NULL,
  environment text NOT NULL,
  release     text,
  trace_id    text COLLATE "C",
  span_id     text,
  level       text NOT NULL,
  message     text NOT NULL,
  attributes  json NOT NULL,
  PRIMARY KEY (time, id)
);
CREATE INDEX ON logs (trace_id) WHERE trace_id IS NOT NULL;

CREATE TABLE spans (
  project_id     integer NOT NULL,
  time           bigint NOT NULL,
  id             bigint NOT NULL,
  service        text NOT NULL,
  environment    text NOT NULL,
  release        text,
  trace_id       text COLLATE "C" NOT NULL,
  span_id        text NOT NULL,
  parent_span_id text,
  name           text NOT NULL,
  kind           text,
  duration       bigint NOT NULL,
  status         text NOT NULL,
  status_message text,
  attributes     json NOT NULL,
  events         json NOT NULL,
  PRIMARY KEY (time, id)
);
CREATE INDEX ON spans (trace_id);
