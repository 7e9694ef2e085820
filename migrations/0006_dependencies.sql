CREATE TABLE `past_refs` (
	`tenant` text NOT NULL,
	`target` text NOT NULL,
	`cut` text NOT NULL,
	`source` text NOT NULL,
	`since` integer NOT NULL,
	`until` integer NOT NULL,
	PRIMARY KEY(`tenant`, `until`, `target`, `cut`, `source`)
);
--> statement-breakpoint
CREATE INDEX `past_refs_targets` ON `past_refs` (`tenant`,`target`,`cut`,`until`);--> statement-breakpoint
ALTER TABLE `events` ADD `following` integer;--> statement-breakpoint
ALTER TABLE `events` ADD `cause` text;--> statement-breakpoint
ALTER TABLE `events` ADD `affected` text;--> statement-breakpoint
ALTER TABLE `events` ADD `need` text;--> statement-breakpoint
ALTER TABLE `events` ADD `neededBefore` text;--> statement-breakpoint
ALTER TABLE `events` ADD `neededAfter` text;--> statement-breakpoint
ALTER TABLE `records` ADD `affected` integer;--> statement-breakpoint
ALTER TABLE `refs` ADD `since` integer DEFAULT 0 NOT NULL;