CREATE TYPE alert_trigger AS ENUM ('new_issue', 'regression', 'escalating');
CREATE TYPE delivery_status AS ENUM ('pending', 'delivered', 'failed');

CREATE TABLE destinations (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name       text NOT NULL,
  target     jsonb NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON destinations (project_id);

CREATE TABLE alert_rules (
  id                 serial PRIMARY KEY,
  project_id         integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name               text NOT NULL,
  trigger            alert_trigger NOT NULL,
  destination_ids    integer[] NOT NULL,
  group_wait_seconds integer NOT NULL,
  created_at         timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON alert_rules (project_id);

CREATE TABLE notices (
  id         bigserial PRIMARY KEY,
  project_id integer NOT NULL,
  notice     jsonb NOT NULL
);

CREATE TABLE deliveries (
  id             serial PRIMARY KEY,
  rule_id        integer NOT NULL REFERENCES alert_rules ON DELETE CASCADE,
  destination_id integer NOT NULL REFERENCES destinations ON DELETE CASCADE,
  notices        jsonb NOT NULL,
  notice_count   integer NOT NULL,
  status         delivery_status NOT NULL DEFAULT 'pending',
  attempts       integer NOT NULL DEFAULT 0,
  last_error     text,
  due_at         timestamptz(3) NOT NULL,
  finished_at    timestamptz(3)
);
CREATE INDEX ON deliveries (rule_id, destination_id, id);
CREATE INDEX ON deliveries (status, id);
