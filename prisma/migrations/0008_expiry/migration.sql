-- A deleted project's issues are purged afterwards, in pages. By cascade they went in one long transaction.
ALTER TABLE issues DROP CONSTRAINT issues_project_id_fkey;

-- Nobody knows when the existing maps were last used, so their time starts now.
ALTER TABLE artifacts ADD used_at timestamptz(3) DEFAULT now();
ALTER TABLE artifacts ALTER used_at DROP DEFAULT;

CREATE TABLE past_releases (
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  hash       bytea NOT NULL,
  first_seen timestamptz(3) NOT NULL,
  PRIMARY KEY (project_id, hash)
);
