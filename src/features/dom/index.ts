export { equipPage } from './equipment.js';
export { actAsPageServer, pageOrigin } from './page.js';
