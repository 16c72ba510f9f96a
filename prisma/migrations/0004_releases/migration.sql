CREATE TABLE releases (
  id           serial PRIMARY KEY,
  project_id   integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  version      text NOT NULL,
  released_at  timestamptz(3),
  git_sha      text,
  git_ref      text,
  deploy_stage text,
  changelog    text,
  created_at   timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (project_id, version)
);

CREATE TABLE artifacts (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  release    text NOT NULL,
  dist       text NOT NULL DEFAULT '',
  path       text NOT NULL,
  debug_id   uuid,
  revision   integer NOT NULL,
  sha256     text NOT NULL,
  size_bytes integer NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (project_id, release, dist, path)
);
