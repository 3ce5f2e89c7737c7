"""The matrix of every standard gate, stated without reference to how the product lowers it.

Entry [x', x] is ⟦g⟧(x, x'), and operand i is bit i of a basis state, as in Qiskit.
"""

from sympy import I, Matrix, cos, diag, exp, eye, kronecker_product, pi, sin, sqrt

X = Matrix([[0, 1], [1, 0]])
Y = Matrix([[0, -I], [I, 0]])
Z = diag(1, -1)
H = Matrix([[1, 1], [1, -1]]) / sqrt(2)
SX = Matrix([[1 + I, 1 - I], [1 - I, 1 + I]]) / 2
SWAP = Matrix([[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])


def phase(theta):
    return diag(1, exp(I * theta))


def rotation(axis, theta):
    """e^(-iθ·P/2) for a Pauli operator P."""
    return cos(theta / 2) * eye(axis.rows) - I * sin(theta / 2) * axis


def u(theta, phi, lam):
    c, s = cos(theta / 2), sin(theta / 2)
    return Matrix([[c, -exp(I * lam) * s], [exp(I * phi) * s, exp(I * (phi + lam)) * c]])


def selected(controls, cases):
    """cases[c] on the last operands where the first ones hold c, and otherwise the identity."""
    step = 1 << controls
    result = eye(step * next(iter(cases.values())).rows)
    for value, matrix in cases.items():
        for row in range(matrix.rows):
            for column in range(matrix.cols):
                result[value + step * row, value + step * column] = matrix[row, column]
    return result


def controlled(matrix, controls=1):
    return selected(controls, {(1 << controls) - 1: matrix})


MATRICES = {
    "id": lambda: eye(2),
    "u0": lambda duration: eye(2),
    "x": lambda: X,
    "y": lambda: Y,
    "z": lambda: Z,
    "h": lambda: H,
    "s": lambda: diag(1, I),
    "sdg": lambda: diag(1, -I),
    "t": lambda: phase(pi / 4),
    "tdg": lambda: phase(-pi / 4),
    "sx": lambda: SX,
    "sxdg": lambda: SX.H,
    "p": phase,
    "u1": phase,
    "u2": lambda phi, lam: u(pi / 2, phi, lam),
    "u3": u,
    "u": u,
    "U": u,
    "rx": lambda theta: rotation(X, theta),
    "ry": lambda theta: rotation(Y, theta),
    "rz": lambda theta: rotation(Z, theta),
    "rxx": lambda theta: rotation(kronecker_product(X, X), theta),
    "rzz": lambda theta: rotation(kronecker_product(Z, Z), theta),
    "swap": lambda: SWAP,
    "cx": lambda: controlled(X),
    "CX": lambda: controlled(X),
    "cy": lambda: controlled(Y),
    "cz": lambda: controlled(Z),
    "ch": lambda: controlled(H),
    "csx": lambda: controlled(SX),
    "cswap": lambda: controlled(SWAP),
    "cp": lambda theta: controlled(phase(theta)),
    "cu1": lambda theta: controlled(phase(theta)),
    "crx": lambda theta: controlled(rotation(X, theta)),
    "cry": lambda theta: controlled(rotation(Y, theta)),
    "crz": lambda theta: controlled(rotation(Z, theta)),
    "cu3": lambda theta, phi, lam: controlled(u(theta, phi, lam)),
    "cu": lambda theta, phi, lam, gamma: controlled(exp(I * gamma) * u(theta, phi, lam)),
    "ccx": lambda: controlled(X, 2),
    "ccz": lambda: controlled(Z, 2),
    "c3x": lambda: controlled(X, 3),
    "c3sqrtx": lambda: controlled(SX, 3),
    "c4x": lambda: controlled(X, 4),
    "rccx": lambda: selected(2, {0b01: Z, 0b11: Y}),
    "rc3x": lambda: selected(3, {0b011: I * Z, 0b111: I * Y}),
}
"""By name in OpenQASM, as functions of the gate's parameters."""
