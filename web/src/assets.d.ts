declare module "*.css";

declare module "*.pkp" {
  const text: string;
  export default text;
}
