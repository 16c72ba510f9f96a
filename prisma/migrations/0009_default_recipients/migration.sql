ALTER TABLE destinations ADD COLUMN follows_admins boolean NOT NULL DEFAULT false;

-- A project's first destination named the owner, who by default has an address that reaches nobody.
UPDATE destinations AS d
SET follows_admins = true,
  name = CASE name WHEN 'Owner' THEN 'Owners and admins' ELSE name END,
  target = jsonb_set(target, '{to}', to_jsonb(ARRAY(
    SELECT email FROM users
    JOIN memberships AS m ON m.user_id = users.id
    JOIN projects AS p USING (organization_id)
    WHERE p.id = d.project_id AND role IN ('owner', 'admin') AND email <> 'owner@example.com'
    ORDER BY users.id)))
WHERE target = '{"type": "email", "to": ["owner@example.com"]}'
  AND EXISTS (SELECT FROM alert_rules WHERE project_id = d.project_id AND is_default AND d.id = ANY(destination_ids));
