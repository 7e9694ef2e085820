CREATE TABLE `inventory` (
	`tenant` text NOT NULL,
	`name` text NOT NULL,
	`size` integer NOT NULL,
	`body` text NOT NULL,
	PRIMARY KEY(`tenant`, `name`)
);
--> statement-breakpoint
CREATE TABLE `pe_names` (
	`tenant` text NOT NULL,
	`name` text NOT NULL,
	`pe` text NOT NULL,
	`names` text NOT NULL,
	`hasPorts` integer NOT NULL,
	PRIMARY KEY(`tenant`, `name`)
);
--> statement-breakpoint
CREATE TABLE `port_loads` (
	`tenant` text NOT NULL,
	`element` text NOT NULL,
	`port` text NOT NULL,
	`toCe` integer NOT NULL,
	`toPe` integer NOT NULL,
	PRIMARY KEY(`tenant`, `element`, `port`)
);
--> statement-breakpoint
CREATE TABLE `ports` (
	`tenant` text NOT NULL,
	`pe` text NOT NULL,
	`name` text NOT NULL,
	`speed` integer,
	`mtu` integer,
	`vlans` text,
	`customers` text,
	`lag` text,
	PRIMARY KEY(`tenant`, `pe`, `name`)
);
--> statement-breakpoint
ALTER TABLE `tenants` ADD `pes` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `peNamesVersion` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `refuse` text DEFAULT '[]' NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `eventlessCommits` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `recheck` text DEFAULT '{"from":"","corrections":null}';--> statement-breakpoint
ALTER TABLE `tenants` ADD `mayClash` integer DEFAULT 1 NOT NULL;--> statement-breakpoint
CREATE INDEX `tenants_rechecks` ON `tenants` (`id`) WHERE recheck IS NOT NULL;