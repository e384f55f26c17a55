import java.util.*;

/** Prints how many of the numbers are distinct, and their median. */
public class Main {
    public static void main(String[] arguments) {
        Scanner in = new Scanner(System.in);
        int n = in.nextInt();
        List<Integer> numbers = new ArrayList<>();
        for (int i = 0; i < n; i++) numbers.add(in.nextInt());
        Collections.sort(numbers);
        System.out.println(new HashSet<>(numbers).size() + " " + numbers.get(n / 2));
    }
}
