import java.io.*;
import java.util.*;

/** Prints how many of the numbers are distinct, and their median. */
public class Main {
    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        int[] numbers = new int[Integer.parseInt(in.readLine().trim())];
        StringTokenizer words = new StringTokenizer(in.readLine());
        TreeSet<Integer> seen = new TreeSet<>();
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = Integer.parseInt(words.nextToken());
            seen.add(numbers[i]);
        }
        Arrays.sort(numbers);
        System.out.printf("%d %d%n", seen.size(), numbers[numbers.length / 2]);
    }
}
