package hw1;

import java.util.Scanner;
import java.util.function.LongBinaryOperator;

class Arithmetic {
    static class Nested {
        static final LongBinaryOperator ADD = (a, b) -> a + b;
    }
}

class Homework {
    public static void main(String[] arguments) {
        Scanner in = new Scanner(System.in);
        System.out.println(Arithmetic.Nested.ADD.applyAsLong(in.nextLong(), in.nextLong()));
    }
}
