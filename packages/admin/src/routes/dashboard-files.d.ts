/** The text of each of the dashboard's files, by its name. scripts/bundle-for-browsers.mjs writes this module. */
export declare const files: Readonly<Record<string, string>>;
