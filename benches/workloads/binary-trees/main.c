#include <stdio.h>
#include <stdlib.h>

enum { MAX_DEPTH = 15 };

typedef struct Tree {
    struct Tree *left, *right;
} Tree;

static Tree *build(int depth) {
    Tree *tree = malloc(sizeof *tree);
    tree->left = depth == 0 ? NULL : build(depth - 1);
    tree->right = depth == 0 ? NULL : build(depth - 1);
    return tree;
}

static int count_nodes(const Tree *tree) {
    if (!tree->left) return 1;
    return 1 + count_nodes(tree->left) + count_nodes(tree->right);
}

static void release(Tree *tree) {
    if (tree->left) {
        release(tree->left);
        release(tree->right);
    }
    free(tree);
}

int main(void) {
    Tree *long_lived = build(MAX_DEPTH);
    for (int depth = 4; depth <= MAX_DEPTH; depth += 2) {
        int nodes = 0;
        for (int i = 0; i < 1 << (MAX_DEPTH - depth + 5); i++) {
            Tree *tree = build(depth);
            nodes += count_nodes(tree);
            release(tree);
        }
        printf("%d\n", nodes);
    }
    printf("%d\n", count_nodes(long_lived));
}
