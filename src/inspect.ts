export { type Inspector, type InspectorOptions, serveInspector } from "./cli/server/inspector.js";
