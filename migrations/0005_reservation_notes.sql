-- Automatic values pass over what is reserved in any scope, so each such reservation is noted in one space for its kind.
INSERT INTO claims (tenant, space, position, owner, source, at, value, pool)
SELECT claims.tenant, 'reserved-' || reservations.kind, claims.position, '', claims.source, '', claims.value, NULL
FROM claims INDEXED BY claims_pools CROSS JOIN reservations ON reservations.tenant = claims.tenant AND reservations.id = claims.source
WHERE claims.pool IS NOT NULL AND reservations.scope <> ''
	AND reservations.kind IN ('rd', 'rd-suffix', 'route-target', 'esi', 'vsi', 'vni');
--> statement-breakpoint
-- Positions are hexadecimal. To add one, raise the last digit that is not f, and turn those after it into zeros.
INSERT INTO run_ends (tenant, space, position)
SELECT DISTINCT tenant, space, position FROM (
	SELECT claims.tenant, claims.space, claims.position, rtrim(claims.position, 'f') AS stem
	FROM tenants CROSS JOIN claims ON claims.tenant = tenants.id AND claims.space >= 'reserved-' AND claims.space < 'reserved.'
) noted
WHERE NOT EXISTS (SELECT 1 FROM claims WHERE claims.tenant = noted.tenant AND claims.space = noted.space
	AND claims.position = substr(stem, 1, length(stem) - 1)
		|| substr('123456789abcdef', instr('0123456789abcde', substr(stem, -1)), 1)
		|| replace(substr(noted.position, length(stem) + 1), 'f', '0'));
--> statement-breakpoint
-- Only the Worker can work out a port's plain spelling. These are the VLAN reservations whose scope may differ from it.
INSERT INTO claims (tenant, space, position, owner, source, at, value, pool)
SELECT tenant, 'vlans-to-respell', '', '', id, '', value, NULL FROM reservations
WHERE kind = 'vlan' AND (scope GLOB '*[^!-~]*' OR scope GLOB '*[:%]*/*' OR '.' || scope GLOB '*.0[0-9]*/*');
