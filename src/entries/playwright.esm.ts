export { appEnv, expect, test } from '#playwright';
