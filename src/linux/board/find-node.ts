import { InputError } from "../../text/input-error.js";
import { didYouMean } from "../../text/nearest.js";
import { readAliases, readLabels } from "../devicetree/aliases.js";
import { baseName, type TreeNode } from "../devicetree/tree.js";
import type { Board } from "./board.js";

const CHOICES_SHOWN = 4;

/** The node that a user means by a path, a label (`&i2c1` too), an alias, a device's name or a node's. */
export function findNode(board: Board, wanted: string): TreeNode {
  const { tree } = board;
  if (wanted.startsWith("/")) {
    const node = tree.nodeAt(wanted.replace(/(?<=.)\/$/, ""));
    if (node) return node;
    const paths = tree.nodes.map(({ path }) => path);
    throw new InputError(`the tree has no node ${wanted}${didYouMean(wanted, paths)}`);
  }

  const labels = readLabels(tree);
  const aliases = readAliases(tree);
  const isLabel = wanted.startsWith("&");
  const name = isLabel ? wanted.slice(1) : wanted;
  const named =
    labels.get(name) ?? (isLabel ? undefined : (aliases.get(name) ?? board.deviceNamed(name)?.node));
  if (named) return named;
  if (isLabel) {
    const hint =
      labels.size > 0
        ? didYouMean(name, labels.keys())
        : "; a tree keeps its labels only if dtc was given -@";
    throw new InputError(`the tree has no label "${name}"${hint}`);
  }

  const exact = tree.nodes.filter((node) => node.parent && node.name === name);
  const matches =
    exact.length > 0 ? exact : tree.nodes.filter((node) => node.parent && baseName(node) === name);
  const [match, other] = matches;
  if (match && !other) return match;
  if (other) {
    const choices = matches.slice(0, CHOICES_SHOWN).map(({ path }) => path);
    if (matches.length > CHOICES_SHOWN) choices.push("...");
    throw new InputError(`${matches.length} nodes are called "${name}"; give a path: ${choices.join(", ")}`);
  }
  const known = [
    ...labels.keys(),
    ...aliases.keys(),
    ...[...board.devices, ...tree.nodes].map((each) => each.name),
  ];
  throw new InputError(`the tree has no node, label, alias or device "${name}"${didYouMean(name, known)}`);
}
