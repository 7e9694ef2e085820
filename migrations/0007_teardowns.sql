CREATE TABLE `held_back` (
	`tenant` text NOT NULL,
	`teardown` text NOT NULL,
	`space` text NOT NULL,
	`position` text NOT NULL,
	`predecessor` text,
	`value` text NOT NULL,
	PRIMARY KEY(`tenant`, `teardown`, `space`, `position`)
);
--> statement-breakpoint
CREATE INDEX `held_back_positions` ON `held_back` (`tenant`,`space`,`position`,`teardown`);--> statement-breakpoint
CREATE TABLE `teardown_parts` (
	`tenant` text NOT NULL,
	`teardown` text NOT NULL,
	`at` text NOT NULL,
	`element` text NOT NULL,
	`state` text NOT NULL,
	`message` text,
	PRIMARY KEY(`tenant`, `teardown`, `at`, `element`)
);
--> statement-breakpoint
CREATE TABLE `teardowns` (
	`tenant` text NOT NULL,
	`id` text NOT NULL,
	`intent` text NOT NULL,
	`sequence` integer NOT NULL,
	`state` text NOT NULL,
	`webhooks` text NOT NULL,
	`createdAt` integer NOT NULL,
	PRIMARY KEY(`tenant`, `id`)
);
--> statement-breakpoint
CREATE INDEX `teardowns_events` ON `teardowns` (`tenant`,`sequence`,`id`);--> statement-breakpoint
CREATE INDEX `teardowns_intents` ON `teardowns` (`tenant`,`intent`,`state`);--> statement-breakpoint
ALTER TABLE `tenants` ADD `teardown` text DEFAULT 'delivered' NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `openTeardowns` integer DEFAULT 0 NOT NULL;