/** The text of replay/player.ts with all that it imports. scripts/bundle-for-browsers.mjs writes this module. */
export declare const script: string;
