CREATE TYPE delivery_status AS ENUM ('pending', 'delivered', 'failed');
CREATE TYPE delivery_kind AS ENUM ('first', 'digest', 'test', 'resend');

CREATE TABLE destinations (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name       text NOT NULL,
  target     jsonb NOT NULL,
  sealed     bytea,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON destinations (project_id);

CREATE TABLE alert_rules (
  id                 serial PRIMARY KEY,
  project_id         integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name               text NOT NULL,
  trigger            jsonb NOT NULL,
  destination_ids    integer[] NOT NULL,
  group_wait_seconds integer,
  throttle_seconds   integer NOT NULL DEFAULT 0,
  muted_until        timestamptz(3),
  is_default         boolean NOT NULL DEFAULT false,
  revision           integer NOT NULL DEFAULT 0,
  checked_at         timestamptz(3) NOT NULL DEFAULT now(),
  due_at             timestamptz(3),
  last_error         text,
  created_at         timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON alert_rules (project_id);

CREATE TABLE alert_states (
  rule_id    integer NOT NULL REFERENCES alert_rules ON DELETE CASCADE,
  issue_id   integer NOT NULL,
  is_firing  boolean NOT NULL,
  alerted_at timestamptz(3) NOT NULL,
  PRIMARY KEY (rule_id, issue_id)
);

CREATE TABLE recent_counts (
  project_id  integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  tick        integer NOT NULL,
  issue_id    integer NOT NULL,
  level       level NOT NULL,
  environment text COLLATE "C" NOT NULL,
  release     text COLLATE "C" NOT NULL,
  count       integer NOT NULL,
  PRIMARY KEY (project_id, tick, issue_id, level, environment, release)
);

CREATE TABLE notices (
  id         bigserial PRIMARY KEY,
  project_id integer NOT NULL,
  rule_id    integer,
  notice     jsonb NOT NULL
);

CREATE TABLE deliveries (
  id             serial PRIMARY KEY,
  rule_id        integer REFERENCES alert_rules ON DELETE CASCADE,
  destination_id integer NOT NULL REFERENCES destinations ON DELETE CASCADE,
  kind           delivery_kind NOT NULL,
  notices        jsonb NOT NULL,
  notice_count   integer NOT NULL,
  status         delivery_status NOT NULL DEFAULT 'pending',
  attempts       integer NOT NULL DEFAULT 0,
  last_error     text,
  due_at         timestamptz(3) NOT NULL,
  finished_at    timestamptz(3)
);
CREATE INDEX ON deliveries (rule_id, destination_id, id);
CREATE INDEX ON deliveries (destination_id, id);
CREATE INDEX ON deliveries (status, id);

CREATE TABLE delivery_attempts (
  id          serial PRIMARY KEY,
  delivery_id integer NOT NULL REFERENCES deliveries ON DELETE CASCADE,
  started_at  timestamptz(3) NOT NULL DEFAULT now(),
  duration_ms integer,
  error       text
);
CREATE INDEX ON delivery_attempts (delivery_id, id);
