/** Takes back what the call that returned it has set up. */
export type Undo = () => void;
