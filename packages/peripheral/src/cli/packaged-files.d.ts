// The bundler puts the text of these files in packaging/ into the program.
declare module '*.service' {
  const text: string;
  export default text;
}

declare module '*.yaml' {
  const text: string;
  export default text;
}
